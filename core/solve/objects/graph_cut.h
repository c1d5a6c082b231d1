#pragma once

#include "core/image/image.h"

namespace edgewise {

/// Each of these has the same bounds.
struct CutCosts {
    static constexpr float kSettled = 1e4F;

    /// What a pixel gains by being inside. From kSettled on, either way, it has no choice.
    const Image& leaning;
    /// The outline costs `tension` for each pixel of its length where these are even, and less along an edge.
    const Image& features;
    float tension = 1;
    /// May be null. A pixel is inside only if its neighbour that is nearest by this is too, so that all of
    /// the object hangs together (Gulshan, Rother, Criminisi, Blake and Zisserman 2010).
    const float* distances = nullptr;
};

/// The cheapest labels: 1 inside, and 0 outside (Boykov and Jolly 2001).
Image cheapestCut(const CutCosts& costs);

}  // namespace edgewise
