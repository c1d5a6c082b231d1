#pragma once

#include <stop_token>

#include "core/solve/noise/noise_profile.h"

namespace edgewise {

/// The options of `denoised`.
struct Denoising {
    const NoiseProfile& noise;  ///< The noise of the picture at full size.
    int shrink = 1;             ///< The factor by which `photo` is already shrunk.
    /// The strengths, as multiples of the noise's standard deviation. 0 leaves that part as it is.
    float luminance = 1, colour = 1;
    float grain = 0;  ///< The share of the finest luminance noise that stays.
    /// An optional estimate of the clean photo. With it, only the difference from it is denoised.
    const Image* guess = nullptr;
    const Image* alpha = nullptr;  ///< Fully transparent pixels are ignored, and returned unchanged.
    std::stop_token stop;
};

/// How far around a region `denoised` reads, in pixels of a picture shrunk by `shrink`.
int denoisingMargin(int shrink);

/// Returns `region` of `photo`, which is encoded RGB, without its noise.
Image denoised(const Image& photo, Rect region, const Denoising& options);

}  // namespace edgewise
