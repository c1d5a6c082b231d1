#pragma once

#include <vector>

#include "core/image/image.h"

namespace edgewise {

/// For a sample of its pixels, how far the colour is from the faint one that is usual for that lightness.
std::vector<float> straysFromToning(const Image& photo);

/// Grey, sepia or otherwise toned. Cracks and stains may stray from the toning, but not as far as a painted
/// thing.
bool isMonochrome(const Image& photo);

}  // namespace edgewise
