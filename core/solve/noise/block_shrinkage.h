#pragma once

#include <stop_token>

#include "core/solve/noise/noise_profile.h"

namespace edgewise {

constexpr int kBlockSide = 8;
/// How far around a region `shrinkBlocks` reads.
constexpr int kBlockMargin = 2 * (kBlockSide - 1);

struct BlockNoise {
    /// Of each coefficient of a block in each channel, row by row. All must be above 0.
    std::array<std::array<float, kBlockSide * kBlockSide>, 3> variances;
    const NoiseProfile& profile;  ///< For its gains by tone.
    const Image& tones;           ///< Its first channel is the lightness that those go by.
};

/// Denoises three opponent channels in overlapping blocks of the cosine transform: a first pass drops the
/// coefficients that noise could explain, and its result tells a Wiener filter what is signal (Yu and Sapiro
/// 2011). The blocks' lattice is anchored at the origin, so any region gives the same pixels.
Image shrinkBlocks(const Image& noisy, Rect region, const BlockNoise& noise, const std::stop_token& stop);

}  // namespace edgewise
