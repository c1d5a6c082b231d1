#include "ui/tools/retouch_tool.h"

#include "core/document/registry.h"
#include "ui/tools/gestures.h"
#include "ui/tools/options_bar.h"
#include "ui/tools/overlay.h"

namespace edgewise {

RetouchTool::RetouchTool(Session& session, const Canvas& canvas, std::string_view key, double size)
    : session_(session), canvas_(canvas), key_(key), size_(size) {
    connect(&canvas, &Canvas::statusChanged, this, [this] {
        if (!drawn_ || drawing_ || !canvas_.isCurrent()) return;
        drawn_.reset();
        Q_EMIT changed();
    });
}

StepId RetouchTool::attachedStep() const {
    const std::optional<Step> step = session_.currentStep();
    return step && isA(*step, key_) && session_.document().holderOf(step->id) ? step->id : StepId::None;
}

StepId RetouchTool::goToStep(Rect area) {
    if (attachedStep() != StepId::None) return attachedStep();
    const Document document = session_.document();
    // Heal is left out, or healing and cloning in turn would add a step for each stroke.
    const auto covers = [](const Step& step) {
        return isA(step, "paste") || isA(step, "remove") || isA(step, "clone");
    };
    StepId found = StepId::None;
    for (const Step& step : document.steps) {
        if (isA(step, key_)) {
            if (found == StepId::None || found != session_.currentId()) found = step.id;
        } else if (step.isRendered() && covers(step) &&
                   !(step.type->extent(step, document.photo().size()) & area).empty()) {
            found = StepId::None;
        }
    }
    if (found == StepId::None) return session_.previewNewStep(makeStep(key_));
    session_.setCurrent(found);
    return found;
}

bool RetouchTool::touchesPhoto(const Stroke& stroke) const {
    return !(stroke.bounds() & session_.sizeFor(attachedStep()).rect()).empty();
}

void RetouchTool::press(const Pointer& pointer) {
    drawn_ = Stroke{.kind = kindFor(pointer),
                    .width = strokeWidth(size_, pointer.pixel),
                    .samples = {{roundedPoint(pointer.at)}}};
    drawing_ = true;
    Q_EMIT changed();
}

void RetouchTool::drag(const Pointer& pointer) {
    // A blemish must be covered whole, so a pen's pressure is left out.
    if (drawing_ && extendStroke(*drawn_, {pointer.at, pointer.pixel})) Q_EMIT changed();
}

void RetouchTool::release(const Pointer& pointer) {
    RetouchTool::drag(pointer);
    if (!drawing_) return;
    const bool applied = touchesPhoto(*drawn_) && apply(*drawn_);
    drawing_ = false;
    if (applied) return;
    session_.abandon();
    abandon();
}

void RetouchTool::abandon() {
    drawing_ = false;
    drawn_.reset();
    Q_EMIT changed();
}

void RetouchTool::hover(const std::optional<Pointer>& pointer) {
    pointer_ = pointer;
    Q_EMIT changed();
}

bool RetouchTool::key(QKeyCombination keys) {
    if (brushSizeFactor(keys.key()) == 1) return false;
    size_ = std::clamp(size_ * brushSizeFactor(keys.key()), kSmallestBrush, kLargestBrush);
    Q_EMIT resized(size_);
    Q_EMIT changed();
    return true;
}

void RetouchTool::paint(QPainter& painter, const ScreenMap& sourceToWidget) {
    if (drawn_) paintStroke(painter, *drawn_, sourceToWidget);
    if (pointer_ && cursor().shape() == Qt::BlankCursor)
        paintBrushCursor(painter, sourceToWidget.map(toQt(pointer_->at)), size_);
}

void RetouchTool::addSizeControl(OptionsBar& bar) {
    ParameterControl* control = bar.addBrushSize([this](double value) {
        size_ = value;
        Q_EMIT changed();
    });
    control->setValue(size_);
    connect(this, &RetouchTool::resized, control, [control](double value) { control->setValue(value); });
}

}  // namespace edgewise
