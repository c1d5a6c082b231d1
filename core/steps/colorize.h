#pragma once

#include "core/edit/step.h"

namespace edgewise {

/// The newest version.
StepType colorizeStep();

/// The `StepType::sketch` of every version.
Steps sketchColorize(const Step& analysed, const Step& now);

}  // namespace edgewise
