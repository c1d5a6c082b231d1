#pragma once

#include "core/edit/brushwork.h"
#include "ui/tools/retouch_tool.h"

namespace edgewise {

/// The base of the brushes whose effect shows while they paint. Each stroke is an item of a step's
/// "brushwork".
class BrushworkTool : public RetouchTool {
    Q_OBJECT

public:
    /// `key` is the step's type.
    BrushworkTool(Session& session, const Canvas& canvas, std::string_view key, double size, BrushTip tip);

    void activate() override { session_.goToStep(key_); }
    void press(const Pointer& pointer) override;
    void drag(const Pointer& pointer) override;
    void release(const Pointer& pointer) override;
    void abandon() override;
    std::optional<double> overlayReach() const override;

protected:
    /// Sets the values of a new stroke's item, beyond its tip. Returns the stroke's name in the history.
    virtual QString describe(Values& item, const Pointer& pointer) = 0;

    /// Adds the size, the softness, the flow and the pen's switches.
    void addBrushControls(OptionsBar& bar);
    const BrushTip& tip() const { return tip_; }
    bool isPainting() const { return stroke_.has_value(); }

private:
    /// Previews the stroke so far, as the last of the step's.
    bool apply(Stroke stroke) override;

    BrushTip tip_;
    /// The stroke under way, with its step and its name.
    std::optional<Stroke> stroke_;
    StepId step_ = StepId::None;
    QString name_;
    /// Where the last stroke ended. A Shift-click draws a line from there.
    std::optional<Point> lastEnd_;
};

}  // namespace edgewise
