#pragma once

#include "ui/canvas/tool.h"
#include "ui/session/session.h"

namespace edgewise {

/// Outlines a blemish, then drags the outline to a clean place, which is pasted over the blemish.
class HealTool : public Tool {
    Q_OBJECT

public:
    explicit HealTool(Session& session);

    QString hint() const override;
    void deactivate() override { blemish_.clear(); }
    void press(const Pointer& pointer) override;
    void drag(const Pointer& pointer) override;
    void release(const Pointer& pointer) override;
    void abandon() override;
    void paint(QPainter& painter, const QTransform& sourceToWidget) override;

private:
    enum class State { Idle, Outlining, Seeking };

    /// The current step, if it is a plain shift of one outline within this photo.
    std::optional<Step> heal() const;

    Session& session_;
    State state_ = State::Idle;
    std::vector<Point> blemish_;  ///< Until it has a step, and while that is being changed.
    StepId step_ = StepId::None;  ///< The one that the gesture changes.
    Point start_;
};

}  // namespace edgewise
