#pragma once

#include "core/solve/sky/rough_sky.h"

namespace edgewise {

/// Where the sky may show through the land. Each image has one channel, from 0 to 1.
struct SkyGaps {
    Image reached;     ///< 1 in the sky, along its edge and in the trees before it.
    Image solid;       ///< 1 on the pixels that surely hold no sky, even where they are reached.
    Image silhouette;  ///< 1 where the land around is nearly black against the sky.
    Image glow;        ///< 1 where the sky's light spreads over the land: on those, and on defocused edges.
};

/// `behind` is the sky's colour at each pixel. The gaps around `refused`, in pixels, are not reached.
SkyGaps findGaps(const RoughSky& sky, const Image& behind, const std::vector<Point>& refused);

}  // namespace edgewise
