#include "ui/tools/move_tool.h"

#include <QPainter>

#include "core/composite/paste_geometry.h"
#include "core/document/registry.h"
#include "ui/tools/overlay.h"
#include "ui/tools/retouch_tool.h"

namespace edgewise {
namespace {

/// Sets the parameters `x` and `y` to whole pixels, so that a patch that is only moved is not resampled.
void setPoint(Step& step, const char* x, const char* y, Point point) {
    step.setNearest(x, std::round(point.x)).setNearest(y, std::round(point.y));
}

Point offsetOf(const Step& step) {
    return {step["x"], step["y"]};
}

}  // namespace

Step pasteOf(const Source& source, const Selection& region, Point pivot, Point at, double scale) {
    Step step = makeStep("paste").setNearest("scale", scale);
    if (source) step.attach("source", source);
    step.set("region", region);
    // Without surroundings to blend by, the full blend would wash an object out.
    const bool isWhole = source && (source->picture.alpha || region.hash() == selectEverything().hash());
    if (isWhole || region.followsEdges()) step.set("own-colours", 1);
    if (!isWhole && !region.isMatte()) step.set("edge", region.followsEdges() ? 2 : 8);
    if (source && (source->picture.alpha || region.followsEdges())) step.set("match-light", 0.5);
    setPoint(step, "pivot-x", "pivot-y", pivot);
    setPoint(step, "x", "y", at - pivot);
    return step;
}

bool isOneObject(const Selection& selection) {
    return selection.parts.size() == 1 && isA(selection.parts[0], "object") &&
           selection.parts[0].strokes("marks").size() == 1;
}

MoveTool::MoveTool(Session& session, const Canvas& canvas, ObjectPicker& objects)
    : session_(session), canvas_(canvas), objects_(objects) {
    connect(&objects, &ObjectPicker::changed, this, &Tool::changed);
    connect(&outline_, &SelectionOutline::changed, this, &Tool::changed);
    connect(&session, &Session::changed, this, &MoveTool::followOutline);
}

std::optional<Step> MoveTool::paste() const {
    const std::optional<Step> step = session_.currentStep();
    return step && isA(*step, "paste") && !step->selection("region").empty() && session_.selection().empty()
               ? step
               : std::nullopt;
}

QString MoveTool::hint() const {
    if (paste()) return tr("Drag to move, a corner to scale, the knob to turn. Arrow keys nudge.");
    if (picksObject()) return tr("Click an object, and then drag it. [ and ] go from the part to the whole.");
    return session_.selection().empty()
               ? tr("Drag a selection (S) from this photo or a second one (File > Open beside).")
               : tr("Drag the selection to move it; its old place is filled. With Alt or Ctrl it is copied.");
}

QCursor MoveTool::cursor() const {
    if (!paste() && session_.selection().empty()) return picksObject() ? Qt::CrossCursor : Qt::ArrowCursor;
    return dragTarget_ == DragTarget::Body     ? Qt::SizeAllCursor
           : dragTarget_ == DragTarget::Corner ? Qt::SizeFDiagCursor
                                               : Qt::PointingHandCursor;
}

void MoveTool::activate() {
    active_ = true;
    if (session_.selection().empty()) session_.goToStep("paste");
    followOutline();
}

void MoveTool::followOutline() {
    if (!active_) return;
    const Source other = paste() ? paste()->file("source") : Source();
    outline_.follow(other ? Document{other} : session_.document().scene(paste() ? paste()->id : StepId::None),
                    paste() ? paste()->selection("region") : session_.selection());
    Q_EMIT changed();
}

QList<QPointF> MoveTool::unclampedHandles() const {
    if (!paste() || outline_.path().isEmpty()) return {};
    const QRectF box = outline_.path().boundingRect();
    QList<QPointF> points =
        (toQt(placementOf(*paste())) * canvas_.sourceToWidget())
            .map(QPolygonF{box.topLeft(), box.topRight(), box.bottomRight(), box.bottomLeft()});
    const QPointF top = (points[0] + points[1]) / 2;
    points << top + (points[0] - points[3]) * (26 / (QLineF(points[0], points[3]).length() + 1e-6));
    return points;
}

QList<QPointF> MoveTool::handles() const {
    QList<QPointF> points = unclampedHandles();
    for (QPointF& point : points)
        point = {std::clamp(point.x(), 8., canvas_.width() - 8.),
                 std::clamp(point.y(), 8., canvas_.height() - 8.)};
    return points;
}

MoveTool::DragTarget MoveTool::dragTargetAt(Point at) const {
    const QList<QPointF> points = handles();
    for (qsizetype i = points.size() - 1; i >= 0; --i) {
        if (QLineF(points[i], canvas_.sourceToWidget().map(toQt(at))).length() < 9)
            return i == 4 ? DragTarget::Knob : DragTarget::Corner;
    }
    return DragTarget::Body;
}

Step MoveTool::centred(Step step) const {
    if (outline_.path().isEmpty()) return step;
    const Point middle = fromQt(outline_.path().boundingRect().center().toPoint());
    setPoint(step, "x", "y", placementOf(step)(middle) - middle);
    setPoint(step, "pivot-x", "pivot-y", middle);
    return step;
}

void MoveTool::press(const Pointer& pointer) {
    const Selection selection = session_.selection();
    if (picksObject()) objects_.selectAt(session_, pointer.at);
    if (!paste() && selection.empty()) return;
    dragTarget_ = dragTargetAt(pointer.at);
    start_ = pointer.at;
    stepAtPress_ = centred(paste() ? *paste() : pasteOf({}, selection, start_, start_));
}

void MoveTool::drag(const Pointer& pointer) {
    // In screen pixels. A shorter drag counts as a click, and creates no step.
    constexpr double kDragThreshold = 3;
    if (!stepAtPress_ || (!paste() && (pointer.at - start_).length() < kDragThreshold * pointer.pixel))
        return;
    Step step = *stepAtPress_;
    const Point centre = Point{step["pivot-x"], step["pivot-y"]} + offsetOf(step);
    const Point from = start_ - centre, to = pointer.at - centre;
    if (dragTarget_ == DragTarget::Body) {
        setPoint(step, "x", "y", offsetOf(step) + pointer.at - start_);
    } else if (dragTarget_ == DragTarget::Corner) {
        step.setNearest("scale",
                        std::round(1000 * step["scale"] * to.length() / (from.length() + 1e-6)) / 1000);
    } else {
        const double angle =
            step["angle"] + (std::atan2(to.y, to.x) - std::atan2(from.y, from.x)) * 180 / std::numbers::pi;
        const double stepsPerDegree = pointer.modifiers & Qt::ShiftModifier ? 1. / 15 : 10;
        step.setNearest("angle", std::round(std::remainder(angle, 360) * stepsPerDegree) / stepsPerDegree);
    }
    if (!paste()) {
        const std::optional<Step> existing = session_.currentStep();
        const bool reusesStep =
            existing && existing->type == step.type && existing->selection("region").empty();
        const bool copies = pointer.modifiers & (Qt::AltModifier | Qt::ControlModifier);
        stepAtPress_->set("fill", !copies);
        step.set("fill", !copies).name = (copies ? tr("Copy") : tr("Move")).toStdString();
        step.id = reusesStep ? existing->id : previewRetouchingStep(session_, step);
        if (!stepAtPress_) return;  // There was no room for another step.
        stepAtPress_->id = step.id;
        session_.preview([](Document& document) { document.selection = {}; });
    }
    session_.previewStep(step.id, [&](Step& current) { current.values() = step.values(); });
}

void MoveTool::release(const Pointer& pointer) {
    if (stepAtPress_ && !paste() && isOneObject(session_.selection()) && objects_.hasModel())
        objects_.selectAt(session_, pointer.at);
    stepAtPress_.reset();
    session_.commit(dragTarget_ == DragTarget::Body     ? tr("Move")
                    : dragTarget_ == DragTarget::Corner ? tr("Scale")
                                                        : tr("Turn"));
}

void MoveTool::hover(const std::optional<Pointer>& pointer) {
    objects_.hoverAt(session_, picksObject() ? pointer : std::nullopt);
    if (pointer && !stepAtPress_) dragTarget_ = dragTargetAt(pointer->at);
}

bool MoveTool::key(QKeyCombination keys) {
    if (picksObject()) return objects_.stepExtent(keys.key());
    const Point onScreen =
        arrowDirection(keys.key()) * (keys.keyboardModifiers() & Qt::ShiftModifier ? 10 : 1);
    if (!paste() || onScreen == Point()) return false;
    const Affine toSource = session_.document().framing().toSource;
    session_.editStep(paste()->id, tr("Nudge"), [&](Step& step) {
        setPoint(step, "x", "y", offsetOf(step) + toSource(onScreen) - toSource(Point()));
    });
    return true;
}

void MoveTool::flip(Qt::Orientation orientation) {
    if (!paste()) return;
    session_.editStep(paste()->id, tr("Flip"), [&](Step& step) {
        step = centred(step);
        step.set("flip", !step.isOn("flip"))
            .set("angle", std::remainder((orientation == Qt::Vertical ? 180 : 0) - step["angle"], 360));
    });
}

void MoveTool::paint(QPainter& painter, const QTransform& sourceToWidget) {
    objects_.paint(session_, painter, sourceToWidget);
    if (!paste()) return paintOutline(painter, sourceToWidget.map(outline_.path()), Qt::DashLine);
    const QList<QPointF> points = unclampedHandles();
    // The frame is hidden while the patch is moved, so that the seam can be seen.
    if (points.isEmpty() || (stepAtPress_ && dragTarget_ == DragTarget::Body)) return;
    QPainterPath lines;
    lines.addPolygon(QPolygonF(points.first(4)) << points[0]);
    lines.moveTo((points[0] + points[1]) / 2);
    lines.lineTo(points[4]);
    painter.setOpacity(0.6);
    paintOutline(painter, lines);
    painter.setOpacity(1);
    for (const QPointF& point : handles()) paintHandle(painter, point);
}

}  // namespace edgewise
