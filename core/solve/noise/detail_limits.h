#pragma once

#include "core/solve/noise/noise_profile.h"

namespace edgewise {

/// What to leave out of a detail layer (the photo less its base layer) before it is strengthened or weakened.
struct DetailLimits {
    int radius = 1;  ///< The radius of the filter that made the base layer, in pixels at this scale.
    int shrink = 1;  ///< The factor by which the photo is shrunk.
    /// Whether to leave out what would overshoot the plateau beside an edge, and so draw a bright or dark
    /// rim.
    bool rims = false;
    /// If given, detail no stronger than this noise is left out.
    const NoiseProfile* noise = nullptr;
    float noiseScale = 1;  ///< Multiplies that noise's standard deviation.
    float pores = 0;       ///< The share of the finest detail to leave out, from 0 to 1.

    bool isNeeded() const { return rims || noise || pores > 0; }
    /// How far around a region `limitedBase` reads the base layer, and the photo.
    int baseMargin() const;
    int photoMargin() const;
};

/// Returns `region` of the base layer with the detail that `limits` leave out added to it. `photo` and `base`
/// are encoded luma or RGB.
Image limitedBase(const Image& photo, const Image& base, Rect region, const DetailLimits& limits);

}  // namespace edgewise
