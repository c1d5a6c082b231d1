#pragma once

#include <optional>
#include <vector>

#include "core/image/image.h"

namespace edgewise {

/// A part of what is to be removed that can be filled on its own. All is in source pixels.
struct Hole {
    Rect core;     ///< No two overlap.
    Rect box;      ///< What is filled. Where a long hole was cut, it reaches into the next part.
    Rect context;  ///< What it is filled from.
    double depth;  ///< From the rim to the middle.

    /// Its share of the result at a point of the box: where boxes overlap, one fades into the next.
    float shareAt(Point point) const;
};

/// `coverage` is of the whole photo, shrunk by `shrink`, and anything above 0 is to be removed.
std::vector<Hole> findHoles(const Image& coverage, int shrink, Size photo);

/// The value of `plane` on the pixels that border on those where `hole` is above 0, if they all have the
/// same.
std::optional<float> evenValueAround(const Image& hole, const Image& plane);

}  // namespace edgewise
