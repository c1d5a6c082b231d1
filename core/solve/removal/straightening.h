#pragma once

#include "core/solve/removal/crossing_lines.h"

namespace edgewise {

/// The straight edges that cross a hole, as they were found in a picture with `coarseness` times fewer pixels
/// along each side. They count from the corner of that picture's frame.
struct CoarseLines {
    std::vector<CrossingLine> lines;
    int coarseness = 1;
};

/// Bends a fill so that each edge runs straight from where it enters the hole to where it leaves. A montage
/// shifts its pieces by whole coarse pixels, which leaves steps in a horizon. `photo` holds what lies around
/// the fill, and `roles` are as for Membrane.
void straighten(Image& fill, const Image& photo, const Image& roles, const CoarseLines& edges);

}  // namespace edgewise
