#pragma once

#include "core/edit/step.h"

namespace edgewise {

/// A control that reads a step through `get` and edits it through `set`.
struct StepControl {
    Parameter parameter;
    std::function<Value(const Step&)> get;
    std::function<void(Step&, const Value&)> set;
};

/// A development's list of lights, temperature and tint, or none if the photo has no colour. The two sliders
/// show the white balance in effect, however it was chosen, and moving one starts from there.
std::vector<StepControl> whiteBalanceControls(const StepType& development, const Picture& photo);

}  // namespace edgewise
