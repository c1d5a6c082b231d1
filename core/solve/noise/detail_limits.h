#pragma once

#include "core/filter/sparse_norm.h"
#include "core/solve/noise/noise_profile.h"

namespace edgewise {

/// What to leave out of a detail layer (the photo less its base layer) before it is strengthened or weakened.
struct DetailLimits {
    int radius = 1;  ///< The radius of the filter that made the base layer, in pixels at this scale.
    int shrink = 1;  ///< The factor by which the photo is shrunk.
    /// Whether to leave out what would overshoot the plateau beside an edge, and so draw a bright or dark
    /// rim.
    bool rims = false;
    /// How far that is done by a smooth gate, which suits wide radii, instead of pixel by pixel. From 0 to 1.
    float gated = 0;
    /// If given, detail no stronger than this noise is left out.
    const NoiseProfile* noise = nullptr;
    float noiseScale = 1;  ///< Multiplies that noise's standard deviation.
    float pores = 0;       ///< The share of the finest detail to leave out, from 0 to 1.
    /// The share to leave out wherever detail is dense and strong, as at eyes and nails.
    float features = 0;

    bool isNeeded() const { return rims || noise || pores > 0 || features > 0; }
    /// How far around a region `limitBase` reads the base layer, and the photo.
    int baseMargin() const;
    int photoMargin() const;
};

/// Passes `region` of the base layer to `take`, with the detail that `limits` leave out added to it. `photo`
/// and `base` are encoded luma or RGB.
void limitBase(const Image& photo, const Image& base, Rect region, const DetailLimits& limits,
               const RowHook& take);

}  // namespace edgewise
