#pragma once

#include "core/edit/step.h"

namespace edgewise {

StepType flashStep();

/// The paper's part of the step: the ambient photo as the flash photo predicts it, or else that one
/// recoloured.
Operation flashEstimate(const Step& step, const StepInput& input);

}  // namespace edgewise
