#pragma once

#include <array>

#include "core/image/affine.h"

namespace edgewise {

/// Four corners, in their order around a quadrilateral.
using Quad = std::array<Point, 4>;

/// The corners of a box, clockwise from the top left.
Quad cornersOf(Rect box);
/// Whether the corners run clockwise on the screen around a convex area.
bool isConvex(const Quad& quad);

/// A projective transform of the plane, which maps a point p to numerator(p) / depth(p). It is defined where
/// the depth is positive; the line on which it is 0 is the horizon.
struct Homography {
    Homography() = default;
    Homography(const Affine& affine) : numerator(affine) {}
    /// Takes the corners of one convex quadrilateral to those of another.
    Homography(const Quad& from, const Quad& to);

    Affine numerator;
    Point slope;  ///< The depth's gradient.
    double depthAtOrigin = 1;

    bool isAffine() const { return slope == Point() && depthAtOrigin == 1; }
    double depth(Point point) const { return slope.x * point.x + slope.y * point.y + depthAtOrigin; }
    /// A point on or beyond the horizon goes far outside any picture.
    Point operator()(Point point) const;
    /// The pixels that the mapped rectangle touches. One that reaches the horizon may touch any.
    Rect operator()(Rect rect) const;
    /// The factor by which lengths change around a point, on average over all directions.
    double scaleAt(Point point) const;

    /// As for Affine.
    Homography then(const Homography& next) const;
    Homography inverse() const;
    Homography between(int fromShrink, int toShrink) const;
};

}  // namespace edgewise
