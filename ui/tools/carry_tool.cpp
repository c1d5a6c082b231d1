#include "ui/tools/carry_tool.h"

#include "ui/tools/move_tool.h"
#include "ui/tools/overlay.h"

namespace edgewise {

CarryTool::CarryTool(Side from, Side to) : from_(from), to_(to) {
    connect(&outline_, &SelectionOutline::changed, this, &Tool::changed);
    connect(&from.session, &Session::changed, this, [this] {
        if (!from_.session.inGesture()) outline_.follow({from_.session.source()}, from_.session.selection());
    });
    connect(&to.session, &Session::abandoned, this, [this] {
        carrying_ = false;
        landed_ = StepId::None;
    });
}

/// The region arrives at about the size that it has on the screen, but is not resampled for a small
/// difference.
Step CarryTool::stepFor(Point at) const {
    const Document source = from_.session.document();
    const double seen = from_.canvas.viewport().zoom() / to_.canvas.viewport().zoom();
    const double scale = seen > 0.7 && seen < 1.4 ? 1 : std::round(100 * seen) / 100;
    const Point middle = outline_.path().isEmpty() ? held_ : fromQt(outline_.path().boundingRect().center());
    return pasteOf(source.source, source.selection, middle, at + (middle - held_) * scale, scale);
}

void CarryTool::press(const Pointer& pointer) {
    to_.session.abandon();
    held_ = pointer.at;
    carrying_ = !from_.session.selection().empty();
}

void CarryTool::drag(const Pointer& pointer) {
    const QPointF there = to_.canvas.mapFromGlobal(
        from_.canvas.mapToGlobal(from_.canvas.sourceToWidget().map(toQt(pointer.at))));
    if (!carrying_ || (landed_ == StepId::None && !QRectF(to_.canvas.rect()).contains(there))) return;
    const Step step = stepFor(fromQt(to_.canvas.sourceToWidget().inverted().map(there)));
    if (landed_ != StepId::None)
        return to_.session.previewStep(landed_, [&](Step& current) { current = step; });
    to_.session.preview([](Document& document) { document.selection = {}; });
    landed_ = to_.session.previewNewStep(step);
}

void CarryTool::release(const Pointer&) {
    carrying_ = false;
    if (std::exchange(landed_, StepId::None) == StepId::None) return;
    to_.session.commit(tr("Paste"));
    to_.canvas.setFocus();
}

void CarryTool::abandon() {
    to_.session.abandon();
}

void CarryTool::pasteInView() {
    const Size size = from_.session.source()->picture.size();
    to_.session.abandon();
    held_ = outline_.path().isEmpty() ? Point{size.width / 2., size.height / 2.}
                                      : fromQt(outline_.path().boundingRect().center());
    to_.session.preview([](Document& document) { document.selection = {}; });
    to_.session.previewNewStep(stepFor(to_.canvas.middleOfView()));
    to_.session.commit(tr("Paste"));
}

void CarryTool::paint(QPainter& painter, const QTransform& sourceToWidget) {
    paintOutline(painter, sourceToWidget.map(outline_.path()), Qt::DashLine);
}

}  // namespace edgewise
