#include "ui/tools/carry_tool.h"

#include "ui/tools/gestures.h"
#include "ui/tools/overlay.h"
#include "ui/tools/pasting.h"

namespace edgewise {

CarryTool::CarryTool(Pane from, Pane to, ObjectPicker& objects) : from_(from), to_(to), objects_(objects) {
    connect(&objects, &ObjectPicker::changed, this, &Tool::changed);
    connect(&objects, &ObjectPicker::picksEnded, this,
            [this] { from_.session.selection().empty() ? early_.forget() : early_.replayOn(*this); });
    connect(&outline_, &SelectionOutline::changed, this, &Tool::changed);
    connect(&from.session, &Session::changed, this, [this] {
        if (!from_.session.inGesture()) outline_.follow({from_.session.source()}, from_.session.selection());
    });
    connect(&to.session, &Session::abandoned, this, [this] {
        dragging_ = false;
        pasteId_ = StepId::None;
    });
}

/// The region arrives at about the size that it has on the screen, but is not resampled for a small
/// difference.
Step CarryTool::stepFor(Point at) const {
    const Document source = from_.session.document();
    const double zoomRatio = from_.canvas.viewport().zoom() / to_.canvas.viewport().zoom();
    const double scale = zoomRatio > 0.7 && zoomRatio < 1.4 ? 1 : std::round(100 * zoomRatio) / 100;
    const Point middle =
        outline_.path().isEmpty() ? grabPoint_ : fromQt(outline_.path().boundingRect().center());
    return pasteOf(source.source, source.selection, middle, at + (middle - grabPoint_) * scale, scale);
}

void CarryTool::press(const Pointer& pointer) {
    to_.session.abandon();
    grabPoint_ = pointer.at;
    const bool isEmpty = from_.session.selection().empty();
    if (isEmpty && objects_.hasModel() && !objects_.isPicking()) objects_.selectAt(from_.session, pointer.at);
    dragging_ = !isEmpty && !objects_.isPicking();
    if (objects_.isPicking()) early_.press(pointer);
}

void CarryTool::hover(const std::optional<Pointer>& pointer) {
    objects_.hoverAt(from_.session, from_.session.selection().empty() ? pointer : std::nullopt);
}

void CarryTool::drag(const Pointer& pointer) {
    early_.drag(pointer);
    const QPointF inMainCanvas = to_.canvas.mapFromGlobal(
        from_.canvas.mapToGlobal(from_.canvas.sourceToWidget().map(toQt(pointer.at))));
    if (!dragging_ || (pasteId_ == StepId::None && !QRectF(to_.canvas.rect()).contains(inMainCanvas))) return;
    const Step step = stepFor(fromQt(to_.canvas.sourceToWidget().unmap(inMainCanvas)));
    if (pasteId_ != StepId::None)
        return to_.session.previewStep(pasteId_, [&](Step& current) { current.values() = step.values(); });
    pasteId_ = previewNewPaste(to_.session, step);
}

void CarryTool::release(const Pointer& pointer) {
    early_.release(pointer);
    if (std::exchange(dragging_, false) && !isDrag(grabPoint_, pointer) &&
        isOneObject(from_.session.selection()) && objects_.hasModel())
        objects_.selectAt(from_.session, pointer.at);
    if (std::exchange(pasteId_, StepId::None) == StepId::None) return;
    to_.session.commit(tr("Paste"));
    to_.canvas.setFocus();
}

void CarryTool::abandon() {
    early_.forget();
    to_.session.abandon();
}

void CarryTool::paint(QPainter& painter, const ScreenMap& sourceToWidget) {
    objects_.paint(from_.session, painter, sourceToWidget);
    paintOutline(painter, sourceToWidget.map(outline_.path()), Qt::DashLine);
}

}  // namespace edgewise
