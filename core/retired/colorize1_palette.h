#pragma once

#include "core/image/image.h"

namespace edgewise {

/// For each pixel of a whole picture, how far its features are from the nearest of those that are common
/// where `marked` exceeds a half. Large if nothing is marked.
Image distanceFromMarked(const Image& features, const Image& marked);

}  // namespace edgewise
