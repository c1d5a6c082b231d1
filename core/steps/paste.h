#pragma once

#include "core/image/affine.h"
#include "core/steps/step.h"

namespace edgewise {

/// From a Paste step's source to the photo, in the pixels of each.
Affine placementOf(const Step& paste);

}  // namespace edgewise
