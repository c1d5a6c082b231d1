#pragma once

#include "core/image/runs.h"

/// Synthetic grain, for a film look and for giving a pasted thing the noise of its new photo.
namespace edgewise {

struct Grain {
    /// Standard deviations of encoded values, at full size and in the middle tones. `luminance` is common to
    /// the three channels, and `colour` is each channel's deviation from their mean.
    float luminance = 0, colour = 0;
    /// The grain's width in source pixels: the integral of its autocorrelation along a row. 1 is white noise.
    float size = 1;
};

/// Adds grain to a run of a picture that is shrunk by `shrink`, as strongly as it would remain if it had been
/// added before the shrinking. It fades towards black and white, and depends only on a pixel's place and
/// value.
void addGrain(const PixelRun& run, const Grain& grain, int shrink);

}  // namespace edgewise
