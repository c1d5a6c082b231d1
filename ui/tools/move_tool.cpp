#include "ui/tools/move_tool.h"

#include <QPainter>

#include "core/document/registry.h"
#include "ui/tools/gestures.h"
#include "ui/tools/overlay.h"

namespace edgewise {

MoveTool::MoveTool(Session& session, const Canvas& canvas, ObjectPicker& objects)
    : session_(session), canvas_(canvas), objects_(objects) {
    connect(&objects, &ObjectPicker::changed, this, &Tool::changed);
    connect(&objects, &ObjectPicker::picksEnded, this,
            [this] { session_.selection().empty() ? early_.forget() : early_.replayOn(*this); });
    connect(&outline_, &SelectionOutline::changed, this, &Tool::changed);
    connect(&session, &Session::changed, this, &MoveTool::followOutline);
}

std::optional<Step> MoveTool::paste() const {
    const Document document = session_.document();
    const int index = document.indexOf(session_.currentId());
    const std::optional<Step> step = index < 0 ? std::nullopt : std::optional(document.steps[index]);
    return step && isA(*step, "paste") && !step->selection("region").empty() && session_.selection().empty()
               ? step
               : std::nullopt;
}

QString MoveTool::hint() const {
    if (paste())
        return tr(
            "Drag to move, a corner to scale, a side to stretch, the knob to turn. Ctrl pulls a corner into "
            "perspective.");
    if (picksObject()) return tr("Click an object, and drag it. [ and ] go from the part to the whole.");
    if (objects_.resizes(session_))
        return tr(
            "Drag to move it; Alt or Ctrl copies. [ and ] take less or more, and Select (S) adds to it.");
    return session_.selection().empty()
               ? tr("Drag a selection (S) from this photo or a second one (File > Open beside).")
               : tr("Drag the selection to move it; its old place is filled. With Alt or Ctrl it is copied.");
}

QCursor MoveTool::cursor() const {
    if (!paste() && session_.selection().empty()) return picksObject() ? Qt::CrossCursor : Qt::ArrowCursor;
    switch (dragged_.kind) {
        case PasteHandle::Kind::Body: return Qt::SizeAllCursor;
        case PasteHandle::Kind::Corner:
            return dragged_.index % 2 == 0 ? Qt::SizeFDiagCursor : Qt::SizeBDiagCursor;
        case PasteHandle::Kind::Side: return dragged_.index % 2 == 0 ? Qt::SizeVerCursor : Qt::SizeHorCursor;
        default: return Qt::PointingHandCursor;
    }
}

void MoveTool::activate() {
    active_ = true;
    if (session_.selection().empty() && !paste()) session_.goToStep("paste");
    followOutline();
}

void MoveTool::deactivate() {
    active_ = false;
    early_.forget();
}

void MoveTool::abandon() {
    stepAtPress_.reset();
    early_.forget();
}

void MoveTool::followOutline() {
    if (!active_) return;
    const Source other = paste() ? paste()->file("source") : Source();
    outline_.follow(other ? Document{other} : session_.document().scene(paste() ? paste()->id : StepId::None),
                    paste() ? paste()->selection("region") : session_.selection());
    Q_EMIT changed();
}

std::vector<PasteHandle> MoveTool::unclampedHandles() const {
    if (!paste() || outline_.path().isEmpty()) return {};
    return handlesOf(*paste(), outline_.path(), canvas_.sourceToWidget());
}

QList<QPointF> MoveTool::handles() const {
    QList<QPointF> points;
    for (const PasteHandle& handle : unclampedHandles())
        points << QPointF(std::clamp(handle.at.x(), 8., canvas_.width() - 8.),
                          std::clamp(handle.at.y(), 8., canvas_.height() - 8.));
    return points;
}

PasteHandle MoveTool::handleAt(Point at) const {
    constexpr double kGrabRadius = 9;  // In the widget's pixels.
    const QList<QPointF> points = handles();
    const auto distance = [place = canvas_.sourceToWidget().map(toQt(at))](QPointF point) {
        return QLineF(point, place).length();
    };
    const auto nearest = std::ranges::min_element(points, {}, distance);
    if (nearest == points.end() || distance(*nearest) >= kGrabRadius) return {};
    return unclampedHandles()[nearest - points.begin()];
}

void MoveTool::press(const Pointer& pointer) {
    const Selection selection = session_.selection();
    if (picksObject() && !objects_.isPicking()) objects_.selectAt(session_, pointer.at);
    if (objects_.isPicking()) return early_.press(pointer);
    if (!paste() && selection.empty()) return;
    dragged_ = handleAt(pointer.at);
    start_ = pointer.at;
    stepAtPress_ = centredPaste(paste() ? *paste() : pasteOf({}, selection, start_, start_), outline_.path());
}

void MoveTool::drag(const Pointer& pointer) {
    early_.drag(pointer);
    // A click creates no step.
    if (!stepAtPress_ || (!paste() && !isDrag(start_, pointer))) return;
    const std::optional<Step> dragged =
        draggedPaste(*stepAtPress_, outline_.path(), dragged_, start_, pointer);
    if (!dragged) return;
    Step step = *dragged;
    if (!paste()) {
        const std::optional<Step> existing = session_.currentStep();
        const bool reusesStep =
            existing && existing->type == step.type && existing->selection("region").empty();
        const bool copies = pointer.modifiers & (Qt::AltModifier | Qt::ControlModifier);
        stepAtPress_->set("fill", !copies);
        step.set("fill", !copies);
        step.id = reusesStep ? existing->id : session_.previewNewStep(step, StepGroup::Retouch);
        if (!stepAtPress_) return;  // There was no room for another step.
        stepAtPress_->id = step.id;
        session_.preview([](Document& document) { document.selection = {}; });
    }
    session_.previewStep(step.id, [&](Step& current) { current.values() = step.values(); });
}

void MoveTool::release(const Pointer& pointer) {
    early_.release(pointer);
    if (stepAtPress_ && !paste() && isOneObject(session_.selection()) && objects_.hasModel())
        objects_.selectAt(session_, pointer.at);
    stepAtPress_.reset();
    const bool pulls = dragged_.kind == PasteHandle::Kind::Corner &&
                       pointer.modifiers & (Qt::ControlModifier | Qt::AltModifier);
    const std::array names{tr("Move"), pulls ? tr("Perspective") : tr("Scale"), tr("Turn"), tr("Stretch"),
                           tr("Move shadow")};
    session_.commit(names.at(std::size_t(dragged_.kind)));
}

void MoveTool::hover(const std::optional<Pointer>& pointer) {
    objects_.hoverAt(session_, picksObject() ? pointer : std::nullopt);
    if (pointer && !stepAtPress_) dragged_ = handleAt(pointer->at);
}

bool MoveTool::key(QKeyCombination keys) {
    if (picksObject() || objects_.resizes(session_)) return objects_.stepExtent(keys.key());
    const Point onScreen =
        arrowDirection(keys.key()) * (keys.keyboardModifiers() & Qt::ShiftModifier ? 10 : 1);
    if (!paste() || onScreen == Point()) return false;
    const auto [size, map] = session_.document().framing();
    const Affine toSource = map.inverseNear(map(Point{size.width / 2., size.height / 2.})).inverse();
    session_.editStep(paste()->id, tr("Nudge"),
                      [&](Step& step) { step = movedPaste(step, toSource(onScreen) - toSource(Point())); });
    return true;
}

void MoveTool::flip(Qt::Orientation orientation) {
    if (!paste()) return;
    session_.editStep(paste()->id, tr("Flip"), [&](Step& step) {
        step = centredPaste(step, outline_.path());
        step.set("flip", !step.isOn("flip"))
            .set("angle", std::remainder((orientation == Qt::Vertical ? 180 : 0) - step["angle"], 360));
    });
}

void MoveTool::paint(QPainter& painter, const ScreenMap& sourceToWidget) {
    objects_.paint(session_, painter, sourceToWidget);
    if (!paste()) return paintOutline(painter, sourceToWidget.map(outline_.path()), Qt::DashLine);
    const std::vector<PasteHandle> all = unclampedHandles();
    // The frame is hidden while the patch is moved, so that the seam can be seen.
    if (all.empty() || (stepAtPress_ && dragged_.kind == PasteHandle::Kind::Body)) return;
    painter.setOpacity(0.6);
    paintOutline(painter, frameOf(all));
    painter.setOpacity(1);
    for (const QPointF& point : handles()) paintHandle(painter, point);
}

}  // namespace edgewise
