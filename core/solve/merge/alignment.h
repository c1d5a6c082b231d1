#pragma once

#include "core/image/affine.h"
#include "core/image/image.h"

namespace edgewise {

/// The number of pixels at which `findAlignment` is quick and still good to a fraction of a source pixel.
constexpr std::int64_t kAlignedPixels = 1'500'000;

/// Finds the rotation, scale and shift that map places in `fixed` to those in `moving`. These are two whole
/// encoded RGB pictures of one size, shot hand-held a moment apart, perhaps in different light. Returns the
/// identity if they are already aligned, or if no reliable match is found.
Affine findAlignment(const Image& fixed, const Image& moving);

}  // namespace edgewise
