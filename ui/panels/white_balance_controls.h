#pragma once

#include "ui/panels/step_control.h"

namespace edgewise {

/// A development's list of lights, temperature and tint, or none if the photo has no colour. The two sliders
/// show the white balance in effect, however it was chosen, and moving one starts from there.
std::vector<StepControl> whiteBalanceControls(const StepType& development, const Picture& photo);

}  // namespace edgewise
