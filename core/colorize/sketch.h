#pragma once

#include "core/edit/step.h"

namespace edgewise {

/// See StepType::sketch.
Steps sketchColorize(const Step& analysed, const Step& now);

}  // namespace edgewise
