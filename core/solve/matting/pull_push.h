#pragma once

#include "core/image/image.h"

namespace edgewise {

/// Interpolates scattered samples over the whole of their bounds, by the pull-push method (Gortler et al.
/// 1996). `sums` holds each channel's values times their weights, and the weights as its last channel. The
/// result holds the other channels' means: of the nearest pixels where samples are dense, and of ever wider
/// areas where they are not. At each level of the pyramid, the next coarser one has `coarseWeight`.
Image pullPush(const Image& sums, float coarseWeight);
/// The same for `values` that are not yet multiplied by their `weights`.
Image pullPush(const Image& values, const Image& weights, float coarseWeight);

}  // namespace edgewise
