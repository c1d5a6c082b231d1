#pragma once

#include "core/image/distortion.h"
#include "core/image/homography.h"

namespace edgewise {

/// A map from the pixels of a result to those of its source, which can be inverted: first a projective
/// transform, then a lens's distortion. One resampling through it crops, straightens and corrects at once.
struct PixelMap {
    PixelMap() = default;
    PixelMap(const Affine& affine) : projective(affine) {}
    PixelMap(const Homography& first, Distortion second = {}) : projective(first), lens(std::move(second)) {}

    Homography projective;
    Distortion lens;

    Point operator()(Point point) const { return lens(projective(point)); }
    /// At least the pixels that the mapped rectangle touches.
    Rect operator()(Rect rect) const;
    /// The same the other way, from the source to the result.
    Point inverse(Point point) const { return projective.inverse()(lens.undone(point)); }
    Rect inverse(Rect rect) const;
    /// The affine transform that is closest to the inverse around a point of the source.
    Affine inverseNear(Point point) const;

    /// Whether it moves whole pixels.
    bool preservesGrid() const {
        return !lens && projective.isAffine() && projective.numerator.preservesGrid();
    }
    /// The map that applies `first` and then this one.
    PixelMap after(const Homography& first) const { return {first.then(projective), lens}; }
    /// The same map between pictures that are both shrunk by this factor.
    PixelMap shrunk(int factor) const { return {projective.between(factor, factor), lens.shrunk(factor)}; }

    Hash hash() const;
    bool operator==(const PixelMap& other) const { return hash() == other.hash(); }
};

/// The map, zoomed in about the middle of the result just enough that all of that comes from the source.
PixelMap withoutEmptyCorners(const PixelMap& map, Size result, Size source);

}  // namespace edgewise
