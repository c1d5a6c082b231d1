#pragma once

#include <stop_token>

#include "core/image/image.h"

/// Making a finished picture smaller, for a file or the screen: Lanczos-3 in linear light, without its halos.
namespace edgewise {

/// The pixels that are read to make `region` of a picture reduced from `from` to `to`.
Rect reductionSource(Rect region, Size from, Size to);

/// Makes `region` of the picture reduced to the size `to`. With `alpha`, colours are weighted by their
/// opacity.
Image reduceImage(const Image& image, Size to, Rect region, const Image* alpha = nullptr,
                  const std::stop_token& stop = {});

/// As `reduceImage`, for one channel of alpha or coverage, which is linear already.
Image reduceAlpha(const Image& alpha, Size to, Rect region, const std::stop_token& stop = {});

}  // namespace edgewise
