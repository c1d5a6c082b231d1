#pragma once

#include <stop_token>

#include "core/image/image.h"

/// Fast resampling of values as they are, for working copies. Finished pictures use reduction.h.
namespace edgewise {

/// Averages blocks of `factor` by `factor` pixels, on a grid anchored at the picture's origin.
/// `region` is in the result's pixels. With `alpha`, colours are weighted by their opacity.
Image shrinkImage(const Image& image, int factor, Rect region, const Image* alpha = nullptr,
                  const std::stop_token& stop = {});

inline Image shrinkImage(const Image& image, int factor) {
    return shrinkImage(image, factor, image.frame().shrunk(factor).rect());
}

/// Makes `region` of a picture of size `frame` from one shrunk by `factor`, by bilinear interpolation.
/// Beyond the bounds of `image`, its edge pixels repeat.
Image enlargeImage(const Image& image, double factor, Rect region, Size frame);

}  // namespace edgewise
