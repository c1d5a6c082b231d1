#pragma once

#include "core/filter/sparse_norm.h"

namespace edgewise {

/// Which specks, such as hot pixels and dust, are removed.
struct SpeckOptions {
    FilterOptions filter;             ///< The radius is a little more than the largest speck's.
    float sensitivity = 0.5F;         ///< From 0 to 1. Higher values remove fainter specks.
    bool bright = true, dark = true;  ///< Whether to remove bright specks, and dark ones.
    /// The photo has salt-and-pepper noise, so any isolated pure black or white value counts as a speck.
    bool impulses = false;
};

/// How far around a region `removeSpecks` and `removeWholeSpecks` read.
int speckMargin(int radius);

/// Removes specks from each channel of encoded RGB on its own. This is section 4.2 of the paper, applied only
/// to outliers: every other value comes back exactly as it was.
Image removeSpecks(const Image& input, Rect region, const SpeckOptions& options);
/// Like `removeSpecks`, but a speck in any channel is replaced in all, from the same neighbours, so that no
/// new colour appears. Only salt-and-pepper values are still replaced in their own channel alone.
Image removeWholeSpecks(const Image& input, Rect region, const SpeckOptions& options);

/// The share of values in `region` that are pure black or white and far from all but one of their neighbours.
double impulseShare(const Image& input, Rect region);

}  // namespace edgewise
