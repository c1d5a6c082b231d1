// Colorize and Quick select, version 1: a k-means palette of the stroked colours, which version 2 lacks.

#pragma once

#include "core/image/image.h"

namespace edgewise {

/// For each pixel of a whole picture, the distance of its features from the nearest k-means centre of those
/// where `marked` exceeds a half. It is at most 1, and 1 if nothing is marked.
Image distanceFromMarked(const Image& features, const Image& marked);

}  // namespace edgewise
