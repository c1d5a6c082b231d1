#pragma once

#include "core/solve/removal/patch_field.h"

namespace edgewise {

/// A hole, filled at one scale.
struct Fill {
    Image colour;  ///< Around the hole, it is the photo. Empty if nothing there is known.
    Offsets offsets;

    std::size_t bytes() const { return colour.bytes() + offsets.toSource.total() * sizeof(cv::Vec2i); }
};

/// How many times to halve a picture before a patch can reach across a hole that is `depth` pixels from its
/// rim to its middle.
/// It stops sooner if the surroundings would have too few patches to offer.
int halvingsFor(double depth, Size context);

/// Fills the free pixels of `roles` from its fixed ones. Roles are as for Membrane, and `box` holds the free
/// ones with a pixel to spare. `depth` is the hole's at full size. `coarser` is the same at half the size, or
/// null.
Fill fillHole(const Image& photo, const Image& roles, Rect box, double depth, const Fill* coarser,
              const std::stop_token& stop);

}  // namespace edgewise
