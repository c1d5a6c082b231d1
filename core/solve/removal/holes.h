#pragma once

#include <optional>
#include <vector>

#include "core/image/image.h"

namespace edgewise {

/// A part of what is to be removed that can be filled on its own. All measures are in source pixels.
struct Hole {
    Rect core;     ///< The part that belongs to this hole. No two cores overlap.
    Rect box;      ///< What is filled. Where a long hole was cut, it reaches into the next part.
    Rect context;  ///< The surroundings that it is filled from.
    double depth;  ///< The distance from the rim to the middle.

    /// This hole's share of the result at a point of its box: where boxes overlap, one fades into the next.
    float shareAt(Point point) const;
};

/// Splits what is to be removed into separate holes, and cuts long ones into tiles. `coverage` is of the
/// whole photo, shrunk by `shrink`, and anything above 0 is to be removed.
std::vector<Hole> findHoles(const Image& coverage, int shrink, Size photo);

/// The value of `plane` on the pixels that border those where `hole` is above 0, if they all agree to within
/// 1/255.
std::optional<float> uniformValueAround(const Image& hole, const Image& plane);

}  // namespace edgewise
