#include "ui/tools/brushwork_tool.h"

#include "ui/tools/gestures.h"
#include "ui/tools/options_bar.h"

namespace edgewise {

BrushworkTool::BrushworkTool(Session& session, const Canvas& canvas, std::string_view key, double size,
                             BrushTip tip)
    : RetouchTool(session, canvas, key, size), tip_(tip) {
    connect(&session, &Session::opened, this, [this] { lastEnd_.reset(); });
}

void BrushworkTool::press(const Pointer& pointer) {
    // The stroke may go anywhere, so nothing may cover its step. The eraser stays with the step that there
    // is.
    const bool erases = kindFor(pointer) == Stroke::Kind::Erase;
    step_ = goToStep(erases ? Rect() : Rect().grown(kLongestSide));
    const std::optional<Step> step = session_.step(step_);
    if (!step || (erases && step->list("brushwork").empty())) return session_.abandon();

    Stroke stroke{.width = strokeWidth(brushSize(), pointer.pixel), .samples = {sampleOf(pointer)}};
    if (lastEnd_ && pointer.modifiers & Qt::ShiftModifier)
        stroke.samples = {{*lastEnd_},
                          {roundedPoint(pointer.at)}};  // A tap's pressure says nothing of a line.
    stroke_ = stroke;
    session_.previewStep(step_, [&](Step& edited) {
        Values& item = edited.addItem("brushwork").set("strokes", Strokes{SharedStroke(stroke)});
        tip_.storeIn(item);
        name_ = describe(item, pointer);
    });
    Q_EMIT changed();
}

bool BrushworkTool::apply(Stroke stroke) {
    session_.previewStep(step_, [&](Step& step) {
        Values::List items = step.list("brushwork");
        items.back().set("strokes", Strokes{SharedStroke(std::move(stroke))});
        step.set("brushwork", std::move(items));
    });
    return true;
}

void BrushworkTool::drag(const Pointer& pointer) {
    if (stroke_ && extendStroke(*stroke_, pointer)) apply(*stroke_);
}

void BrushworkTool::release(const Pointer& pointer) {
    if (!stroke_) return;
    drag(pointer);
    lastEnd_ = stroke_->samples.back().at;
    touchesPhoto(*stroke_) ? session_.commit(name_) : session_.abandon();
    abandon();
}

void BrushworkTool::abandon() {
    stroke_.reset();
    RetouchTool::abandon();
}

std::optional<double> BrushworkTool::overlayReach() const {
    constexpr double kOutlineWidth = 4;  // In the widget's pixels.
    return brushSize() / 2 + kOutlineWidth;
}

void BrushworkTool::addBrushControls(OptionsBar& bar) {
    addSizeControl(bar);
    bar.addBrushTip(tip_, [this](const BrushTip& tip) {
        tip_ = tip;
        Q_EMIT changed();
    });
}

}  // namespace edgewise
