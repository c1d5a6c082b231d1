#pragma once

#include "core/image/image.h"

namespace edgewise {

/// The energy of a binary labelling of pixels as inside or outside an object. The bounds of `features`
/// contain those of `unary`.
struct CutCosts {
    static constexpr float kHardConstraint = 1e4F;

    /// The unary term: what a pixel gains by being inside. A magnitude of kHardConstraint or more fixes its
    /// label.
    const Image& unary;
    /// The pairwise term: the outline costs about `smoothness` for each pixel of its length where these
    /// features are uniform, and less along an edge in them.
    const Image& features;
    float smoothness = 1;
    /// Each pixel's geodesic distance from the strokes, row by row, or null. It adds a star-convexity prior,
    /// which keeps the object connected: a pixel pays heavily for being inside unless its neighbour of least
    /// distance is too (Gulshan, Rother, Criminisi, Blake and Zisserman 2010).
    const float* distances = nullptr;
};

/// The labels of least energy, by graph cut (Boykov and Jolly 2001): 1 inside, and 0 outside.
Image minimumCut(const CutCosts& costs);

}  // namespace edgewise
