#pragma once

#include "core/solve/removal/patch_field.h"
#include "core/solve/removal/straightening.h"

/// Inpainting by patch synthesis, one level of a coarse-to-fine pyramid at a time.
namespace edgewise {

/// A hole, filled at one scale.
struct Fill {
    Image colour;       ///< The fill, and the photo around it. Empty if nothing there is known.
    Offsets offsets;    ///< The matches, from which the next finer level starts.
    CoarseLines edges;  ///< The straight edges that a montage has found.

    std::size_t bytes() const { return colour.bytes() + offsets.toSource.total() * sizeof(cv::Vec2i); }
};

/// How many times to halve a picture before a patch can reach across a hole that is `depth` pixels from its
/// rim to its middle. It is fewer if the surroundings, of size `context`, would have too few patches to
/// offer.
int halvingsFor(double depth, Size context);

/// Fills the free pixels of `roles` from its fixed ones. Roles are as for Membrane, and `box` holds the free
/// pixels with one to spare. `depth` is the distance from the hole's rim to its middle, in source pixels.
/// `coarser` is the fill of the same hole at half this size, or null. Each `seed` searches other places.
Fill fillHole(const Image& photo, const Image& roles, Rect box, double depth, const Fill* coarser,
              const std::stop_token& stop, int seed = 0);

/// As `fillHole`, but keeps to the matches of `coarser`, and searches only near them to mend its seams. Its
/// edges are then straightened.
Fill refineFill(const Image& photo, const Image& roles, Rect box, const Fill& coarser,
                const std::stop_token& stop);

}  // namespace edgewise
