#pragma once

#include <numbers>

#include "core/image/geometry.h"

namespace edgewise {

/// An affine transform of the plane, which maps (x, y) to x * xAxis + y * yAxis + origin.
struct Affine {
    Point xAxis{1, 0}, yAxis{0, 1}, origin;

    static Affine shift(Point by) { return {.origin = by}; }
    static Affine scale(double x, double y) { return {{x, 0}, {0, y}}; }
    /// A rotation about the origin, clockwise on the screen. Quarter turns are exact.
    static Affine turn(double degrees) {
        const double radians = degrees * std::numbers::pi / 180;
        const auto exact = [&](double value) {
            return std::fmod(degrees, 90) == 0 ? std::round(value) : value;
        };
        const Point axis{exact(std::cos(radians)), exact(std::sin(radians))};
        return {axis, {-axis.y, axis.x}};
    }

    Point operator()(Point point) const { return xAxis * point.x + yAxis * point.y + origin; }
    /// The pixels that the mapped rectangle touches.
    Rect operator()(Rect rect) const {
        Point least{INFINITY, INFINITY}, most{-INFINITY, -INFINITY};
        for (const int x : {rect.left, rect.right}) {
            for (const int y : {rect.top, rect.bottom}) {
                const Point corner = (*this)(Point{double(x), double(y)});
                least = {std::min(least.x, corner.x), std::min(least.y, corner.y)};
                most = {std::max(most.x, corner.x), std::max(most.y, corner.y)};
            }
        }
        return enclosing(least, most);
    }

    /// The transform that applies this one and then `next`.
    Affine then(const Affine& next) const {
        const Affine linear{next.xAxis, next.yAxis};
        return {linear(xAxis), linear(yAxis), next(origin)};
    }
    Affine inverse() const {
        const double scale = 1 / (xAxis.x * yAxis.y - xAxis.y * yAxis.x);
        return shift(origin * -1).then({Point{yAxis.y, -xAxis.y} * scale, Point{-yAxis.x, xAxis.x} * scale});
    }
    /// The same mapping between pictures that are shrunk by these factors.
    Affine between(int fromShrink, int toShrink) const {
        return scale(fromShrink, fromShrink).then(*this).then(scale(1. / toShrink, 1. / toShrink));
    }
    /// Whether the transform only turns by quarters, mirrors and shifts, so that pixels need no
    /// interpolation.
    bool preservesGrid() const {
        const auto isUnit = [](Point axis) {
            return axis.x * axis.y == 0 && std::abs(std::abs(axis.x + axis.y) - 1) < 1e-9;
        };
        return isUnit(xAxis) && isUnit(yAxis);
    }

    bool operator==(const Affine&) const = default;
};

}  // namespace edgewise
