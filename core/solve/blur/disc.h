#pragma once

#include <vector>

#include "core/image/image.h"

namespace edgewise {

/// Convolution with a disc whose rim is anti-aliased, at a cost in proportion to its radius. Each column of
/// the disc is a weighted sum of centred boxes, and all columns share the sums over those boxes. Nothing is
/// subtracted, so a highlight of any brightness leaves no rounding error behind it.
class Disc {
public:
    /// The pixels from `height` above to `height` below, in the two columns that lie `across` from the
    /// centre.
    struct Boxes {
        int height, across;
        float weight;
    };

    explicit Disc(float radius);

    /// How many pixels it reads on each side.
    int reach() const { return reach_; }
    /// The mean of each channel over the disc around each pixel of `region`. Beyond its bounds, `image` is 0.
    Image meansIn(const Image& image, Rect region) const;

private:
    int reach_;
    std::vector<Boxes> boxes_;
};

}  // namespace edgewise
