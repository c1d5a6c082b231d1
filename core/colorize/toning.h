#pragma once

#include <vector>

#include "core/image/image.h"

/// Tells a monochrome photo, which may be toned, from a colour one.
namespace edgewise {

/// For a quarter of the pixels of a whole photo, the distance of their chroma from the toning: the mean
/// chroma at their lightness, limited to a faint one. Chroma is red and blue minus grey.
std::vector<float> deviationsFromToning(const Image& photo);

/// Whether a photo is grey, sepia or otherwise toned. Cracks and stains may deviate from the toning, but not
/// as far as a coloured object does.
bool isMonochrome(const Image& photo);

}  // namespace edgewise
