#pragma once

#include <stop_token>

#include "core/solve/noise/noise_profile.h"

namespace edgewise {

struct Denoising {
    const NoiseProfile& noise;  ///< Of the picture at full size.
    int shrink = 1;
    float luminance = 1, colour = 1;  ///< Times the noise's deviation. 0 leaves that part as it is.
    float grain = 0;                  ///< The share of the finest luminance noise that stays.
    /// If there is one, an estimate of the clean photo: only the difference from it is denoised.
    const Image* guess = nullptr;
    const Image* alpha = nullptr;
    std::stop_token stop;
};

/// How far around a region `denoised` reads, in pixels of a picture shrunk by `shrink`.
int denoisingMargin(int shrink);

/// Encoded RGB without its noise.
Image denoised(const Image& photo, Rect region, const Denoising& options);

}  // namespace edgewise
