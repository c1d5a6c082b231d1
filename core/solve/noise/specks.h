#pragma once

#include "core/filter/sparse_norm.h"

namespace edgewise {

struct SpeckOptions {
    FilterOptions filter;  ///< The radius is a little more than the largest speck's.
    float sensitivity = 0.5F;
    bool bright = true, dark = true;
    bool impulses = false;  ///< The photo has salt-and-pepper noise, so any lone pure black or white is some.
};

/// How far around a region the next two read.
int speckMargin(int radius);

/// Section 4.2, applied only to outliers: every other value comes back exactly as it was.
Image removeSpecks(const Image& input, Rect region, const SpeckOptions& options);
/// The same, but a speck in any channel is mended in all, from the same neighbours, so that no new colour
/// appears. Only salt and pepper stays a matter of one channel.
Image removeWholeSpecks(const Image& input, Rect region, const SpeckOptions& options);

/// The share of values in `region` that are pure black or white and far from all but one of their neighbours.
double impulseShare(const Image& input, Rect region);

}  // namespace edgewise
