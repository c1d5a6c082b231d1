#pragma once

#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/solve/matting/plane_filters.h"

namespace edgewise {

/// A measure counts not at all at `none`, and in full at `full`.
struct Ramp {
    float none, full;

    float operator()(float value) const { return smoothStep(none, full, value); }
};

/// The top of a shrunk photo, and a rough selection of the sky in it. All that is not sky is called land.
struct RoughSky {
    /// `photo` and `coverage` have the same bounds, which start at the origin. Small pieces below the horizon
    /// are dropped, unless they hold a `confirmed` point.
    RoughSky(Image photo, const Image& coverage, const std::vector<Point>& confirmed);

    bool isSky(int x, int y) const { return inside(0, x, y) > 0; }
    /// A length in pixels, from a share of the square root of the whole photo's area.
    float pixelsOf(float share) const { return share * std::sqrt(float(colours.frame().area())); }

    Image colours;
    Image grey;                  ///< The mean of the channels, blurred a little against noise.
    Image inside, outside;       ///< Each pixel's distance to the land, and to the sky.
    std::vector<float> horizon;  ///< For each column, the row of the lowest open sky around.
};

}  // namespace edgewise
