#pragma once

#include "core/image/affine.h"
#include "core/image/image.h"

namespace edgewise {

/// A size at which `findAlignment` is quick and still good to a fraction of a source pixel.
constexpr std::int64_t kAlignedPixels = 1'500'000;

/// From the pixels of `fixed` to those of `moving`: two whole RGB pictures of one size, taken by hand a
/// moment apart, perhaps in different light. The identity if they already agree, or nothing in them does.
Affine findAlignment(const Image& fixed, const Image& moving);

}  // namespace edgewise
