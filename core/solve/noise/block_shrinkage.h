#pragma once

#include <stop_token>

#include "core/solve/noise/noise_profile.h"

namespace edgewise {

/// The side of a block of the discrete cosine transform (DCT), in pixels.
constexpr int kBlockSide = 8;
/// How far around a region `shrinkBlocks` reads.
constexpr int kBlockMargin = 2 * (kBlockSide - 1);

/// The noise that `shrinkBlocks` is to remove.
struct BlockNoise {
    /// The noise's variance in each DCT coefficient of a block, row by row, for each channel. All must be
    /// above 0.
    std::array<std::array<float, kBlockSide * kBlockSide>, 3> variances;
    const NoiseProfile& profile;  ///< Only its `gains` are used, which scale the variances by tone.
    const Image& tones;           ///< Its first channel is the opponent lightness that selects those gains.
};

/// Denoises three opponent channels by shrinking the DCT coefficients of overlapping blocks. A first pass
/// drops the coefficients that noise could explain, and its result is the signal estimate for a Wiener filter
/// (Yu and Sapiro 2011). The blocks' lattice is anchored at the origin, so any region gives the same pixels.
Image shrinkBlocks(const Image& noisy, Rect region, const BlockNoise& noise, const std::stop_token& stop);

}  // namespace edgewise
