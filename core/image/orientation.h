#pragma once

#include "core/image/affine.h"
#include "core/image/image.h"

/// The eight ways in which a picture may be stored, numbered from 1 as in EXIF.
namespace edgewise {

Size uprightSize(Size stored, int orientation);

/// Maps the unit square.
Affine uprightFromStored(int orientation);

/// The orientation that turns a picture, which was made upright by `from`, as if it had been by `to`.
int orientationBetween(int from, int to);

/// Copies some rows of the stored picture to their places in the whole upright one.
void placeUpright(const Image& stored, int orientation, Image& upright);

Image turned(const Image& stored, int orientation);

/// Where stored pixels land in an upright plane, in samples from its first.
struct UprightWalk {
    static constexpr int kRows = 32;  ///< So many at a time stay in the cache.

    std::ptrdiff_t start, across, down;

    /// Takes a few whole rows, whose pixels are `pitch` samples apart.
    template <class Sample>
    void copy(const Sample* rows, std::ptrdiff_t pitch, std::ptrdiff_t stride, Rect part,
              Sample* plane) const {
        const UprightWalk self = *this;  // So that the compiler knows no write changes it.
        for (std::ptrdiff_t x = 0; x < part.right; ++x) {
            Sample* to = plane + self.start + x * self.across + part.top * self.down;
            for (std::ptrdiff_t i = 0; i < part.height(); ++i)
                to[i * self.down] = rows[x * pitch + i * stride];
        }
    }
};
UprightWalk uprightWalk(Size stored, int orientation, std::ptrdiff_t stride);

}  // namespace edgewise
