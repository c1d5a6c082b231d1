#pragma once

#include "core/edit/step.h"

namespace edgewise {

/// The paper's part of the step: the ambient photo as the flash photo predicts it, or else that one
/// recoloured.
Operation flashEstimate(const Step& step, const StepInput& input);

/// Throws FileError unless the flash photo has the photo's proportions.
void requireSameShape(const Asset& guide, Size photo);

}  // namespace edgewise
