#pragma once

#include "ui/tools/gestures.h"

namespace edgewise {

/// A drag that began before the object under it had been selected, which may take the model seconds. It is
/// recorded, so that the tool can carry it out once there is something to drag.
class EarlyDrag {
public:
    void press(const Pointer& pointer) {
        from_ = to_ = pointer;
        isHeld_ = true;
    }
    void drag(const Pointer& pointer) {
        if (isHeld_) to_ = pointer;
    }
    void release(const Pointer& pointer) {
        drag(pointer);
        isHeld_ = false;
    }
    void forget() { from_.reset(); }

    /// Gives the tool the events so far, once. A mere click is not given again.
    void replayOn(Tool& tool) {
        const std::optional<Pointer> from = std::exchange(from_, std::nullopt);
        if (!from) return;
        tool.hover(std::nullopt);  // Its last hover asked what a click would take.
        if (!isHeld_ && !isDrag(from->at, to_)) return;
        tool.press(*from);
        tool.drag(to_);
        if (!isHeld_) tool.release(to_);
    }

private:
    std::optional<Pointer> from_;
    Pointer to_;
    bool isHeld_ = false;
};

}  // namespace edgewise
