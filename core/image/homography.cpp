#include "core/image/homography.h"

namespace edgewise {
namespace {

/// Mapped coordinates are clamped to this, so that sums of a few of them fit an int.
constexpr double kFarOutside = 1e8;

double crossProduct(Point a, Point b) {
    return a.x * b.y - a.y * b.x;
}

double dotProduct(Point a, Point b) {
    return a.x * b.x + a.y * b.y;
}

/// From the unit square to a quadrilateral (Heckbert 1989).
Homography fromUnitSquare(const Quad& quad) {
    const Point excess = quad[0] - quad[1] + quad[2] - quad[3], right = quad[1] - quad[2],
                bottom = quad[3] - quad[2];
    Homography map;
    map.slope =
        Point{crossProduct(excess, bottom), crossProduct(right, excess)} * (1 / crossProduct(right, bottom));
    map.numerator = {quad[1] * (1 + map.slope.x) - quad[0], quad[3] * (1 + map.slope.y) - quad[0], quad[0]};
    return map;
}

}  // namespace

Quad cornersOf(Rect box) {
    const double left = box.left, top = box.top, right = box.right, bottom = box.bottom;
    return {{{left, top}, {right, top}, {right, bottom}, {left, bottom}}};
}

bool isConvex(const Quad& quad) {
    for (std::size_t i = 0; i < quad.size(); ++i) {
        const Point corner = quad[(i + 1) % 4];
        if (crossProduct(corner - quad[i], quad[(i + 2) % 4] - corner) < 1) return false;
    }
    return true;
}

Homography::Homography(const Quad& from, const Quad& to)
    : Homography(fromUnitSquare(from).inverse().then(fromUnitSquare(to))) {}

Point Homography::operator()(Point point) const {
    const double divisor = depth(point);
    if (divisor <= 0) return {-kFarOutside, -kFarOutside};
    const Point mapped = numerator(point);
    return {std::clamp(mapped.x / divisor, -kFarOutside, kFarOutside),
            std::clamp(mapped.y / divisor, -kFarOutside, kFarOutside)};
}

Rect Homography::operator()(Rect rect) const {
    Point least{INFINITY, INFINITY}, most{-INFINITY, -INFINITY};
    for (const Point corner : cornersOf(rect)) {
        if (depth(corner) <= 0) return Rect().grown(int(kFarOutside));
        const Point at = (*this)(corner);
        least = {std::min(least.x, at.x), std::min(least.y, at.y)};
        most = {std::max(most.x, at.x), std::max(most.y, at.y)};
    }
    return enclosing(least, most);
}

double Homography::scaleAt(Point point) const {
    const Point at = (*this)(point);
    return std::sqrt(std::abs(crossProduct(numerator.xAxis - at * slope.x, numerator.yAxis - at * slope.y))) /
           std::max(depth(point), 1 / kFarOutside);
}

Homography Homography::then(const Homography& next) const {
    const Affine linear{next.numerator.xAxis, next.numerator.yAxis};
    const Point origin = next.numerator.origin;
    Homography both =
        Affine{linear(numerator.xAxis) + origin * slope.x, linear(numerator.yAxis) + origin * slope.y,
               linear(numerator.origin) + origin * depthAtOrigin};
    both.slope = Point{dotProduct(next.slope, numerator.xAxis), dotProduct(next.slope, numerator.yAxis)} +
                 slope * next.depthAtOrigin;
    both.depthAtOrigin = dotProduct(next.slope, numerator.origin) + next.depthAtOrigin * depthAtOrigin;
    return both;
}

Homography Homography::inverse() const {
    if (isAffine()) return numerator.inverse();
    // The adjugate of the matrix whose columns are (x, slope.x), (y, slope.y) and (origin, depthAtOrigin).
    const auto [x, y, origin] = numerator;
    const Point first = y * depthAtOrigin - origin * slope.y, second = origin * slope.x - x * depthAtOrigin,
                third = x * slope.y - y * slope.x;
    const double scale = 1 / (crossProduct(x, first) + slope.x * crossProduct(y, origin));
    Homography inverted = Affine{Point{first.y, second.y} * scale, Point{-first.x, -second.x} * scale,
                                 Point{crossProduct(y, origin), crossProduct(origin, x)} * scale};
    inverted.slope = Point{third.y, -third.x} * scale;
    inverted.depthAtOrigin = crossProduct(x, y) * scale;
    return inverted;
}

Homography Homography::between(int fromShrink, int toShrink) const {
    return Homography(Affine::scale(fromShrink, fromShrink))
        .then(*this)
        .then(Affine::scale(1. / toShrink, 1. / toShrink));
}

}  // namespace edgewise
