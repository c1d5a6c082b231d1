#pragma once

#include "core/image/image.h"

namespace edgewise {

/// Blurs `alpha` wherever its edge is sharper than the photo's own edge there. `grey` has its bounds.
void matchDefocus(Image& alpha, const Image& grey);

}  // namespace edgewise
