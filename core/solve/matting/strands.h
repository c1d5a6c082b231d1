#pragma once

#include "core/solve/matting/coarse_outline.h"

namespace edgewise {

/// How far strands are followed from an outline, in its cells.
constexpr float kStrandReach = 13;

struct Strands {
    Image alpha;  ///< With the bounds of the grey picture. No image if there are no strands.
    /// For each of the outline's cells, from 0 where the edge nearby is clean to 1 where it is fur.
    cv::Mat1f fuzz;
};

/// Finds the single hairs, whiskers or twigs that stand out from an object. They are too thin for a matte
/// that is solved on a shrunk photo, and too faint to be told by their colour, so they are found by their
/// shape. `grey` is a part of a photo that is shrunk by `shrink`, in which a hair is a pixel or two wide.
Strands findStrands(const CoarseOutline& outline, Image grey, int shrink);

}  // namespace edgewise
