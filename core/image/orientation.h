#pragma once

#include "core/image/affine.h"
#include "core/image/image.h"

/// The eight ways in which a picture may be stored, numbered from 1 as in EXIF.
namespace edgewise {

Size uprightSize(Size stored, int orientation);

/// Maps positions in the stored picture to the upright one, with both scaled to the unit square.
Affine uprightFromStored(int orientation);

/// The orientation which, applied after `from`, gives the same picture as applying `to` alone.
int orientationBetween(int from, int to);

/// Copies some rows of the stored picture to their places in the whole upright one.
void placeUpright(const Image& stored, int orientation, Image& upright);

/// An upright copy of a whole stored picture.
Image turned(const Image& stored, int orientation);

/// Where stored pixels land in an upright plane: (x, y) goes to the sample start + x * across + y * down.
struct UprightStrides {
    /// How many rows to pass to `copy` at a time, so that they stay in the cache.
    static constexpr int kRows = 32;

    std::ptrdiff_t start, across, down;

    /// Copies `part`, a few whole rows of the stored picture, into the upright `plane`. `rows` points to the
    /// first of them; pixels are `pitch` samples apart there, and rows `stride`.
    template <class Sample>
    void copy(const Sample* rows, std::ptrdiff_t pitch, std::ptrdiff_t stride, Rect part,
              Sample* plane) const {
        const UprightStrides self = *this;  // So that the compiler knows no write changes it.
        for (std::ptrdiff_t x = 0; x < part.right; ++x) {
            Sample* to = plane + self.start + x * self.across + part.top * self.down;
            for (std::ptrdiff_t i = 0; i < part.height(); ++i)
                to[i * self.down] = rows[x * pitch + i * stride];
        }
    }
};
/// `stride` is the number of samples from one row of the upright plane to the next.
UprightStrides uprightStrides(Size stored, int orientation, std::ptrdiff_t stride);

}  // namespace edgewise
