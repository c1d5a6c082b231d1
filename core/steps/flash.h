#pragma once

#include "core/edit/step.h"

/// The parts of the Flash pair step that its retired version shares.
namespace edgewise {

/// The step without its last stage, Ambient detail. It renders the ambient photo as the flash photo predicts
/// it or, in mode "recolour", the flash photo in the ambient colours. It is empty without a flash photo.
/// `isFine` is as in FilterOptions.
Operation flashEstimate(const Step& step, const StepInput& input, bool isFine = false);

/// Throws FileError unless the flash photo has the photo's proportions.
void requireSameShape(const Asset& guide, Size photo);

}  // namespace edgewise
