#pragma once

#include "core/edit/step.h"
#include "core/image/affine.h"

namespace edgewise {

/// From a Paste step's source to the photo, in the pixels of each.
Affine placementOf(const Step& paste);

/// The newest version, from which the older ones take their declarations.
StepType pasteStep();

}  // namespace edgewise
