#pragma once

#include "core/solve/noise/noise_profile.h"

namespace edgewise {

/// What to leave out of a detail layer before it is strengthened or weakened.
struct DetailLimits {
    int radius = 1;  ///< The filter's.
    int shrink = 1;
    bool rims = false;                    ///< What would rise above the plateau beside an edge.
    const NoiseProfile* noise = nullptr;  ///< Detail no stronger than this,
    float noiseScale = 1;                 ///< times this.
    float pores = 0;                      ///< The share of the finest detail.

    bool isNeeded() const { return rims || noise || pores > 0; }
    /// How far around a region `restrainedBase` reads the base layer, and the photo.
    int baseMargin() const;
    int photoMargin() const;
};

/// The base layer of `photo`, which is luma or RGB, with what is left out put back.
Image restrainedBase(const Image& photo, const Image& base, Rect region, const DetailLimits& restraint);

}  // namespace edgewise
