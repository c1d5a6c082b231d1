#include "core/image/pixel_map.h"

namespace edgewise {
namespace {

/// Visits points all around a rectangle, among them its corners and the middles of its sides.
template <class Visit>
void alongOutline(Rect rect, const Visit& visit) {
    constexpr int kSamplesPerSide = 32;
    const Quad corners = cornersOf(rect);
    for (int side = 0; side < 4; ++side) {
        const Point along = corners[(side + 1) % 4] - corners[side];
        for (int i = 0; i < kSamplesPerSide; ++i)
            visit(corners[side] + along * (double(i) / kSamplesPerSide));
    }
}

/// The bounds of a rectangle under a map that bends its sides gently.
template <class Map>
Rect bentBounds(Rect rect, const Map& map) {
    Point least{INFINITY, INFINITY}, most{-INFINITY, -INFINITY};
    alongOutline(rect, [&](Point point) {
        const Point at = map(point);
        least = {std::min(least.x, at.x), std::min(least.y, at.y)};
        most = {std::max(most.x, at.x), std::max(most.y, at.y)};
    });
    // A side bulges by less than this share of its length between two samples.
    constexpr int kLengthsPerBulge = 1024;
    return enclosing(least, most).grown(1 + rect.size().longSide() / kLengthsPerBulge);
}

}  // namespace

Rect PixelMap::operator()(Rect rect) const {
    return lens ? bentBounds(projective(rect), lens) : projective(rect);
}

Rect PixelMap::inverse(Rect rect) const {
    return projective.inverse()(lens ? bentBounds(rect, [&](Point at) { return lens.undone(at); }) : rect);
}

Affine PixelMap::inverseNear(Point point) const {
    const Point at = inverse(point);
    return Affine::shift(point * -1)
        .then({inverse(point + Point{1, 0}) - at, inverse(point + Point{0, 1}) - at, at});
}

Hash PixelMap::hash() const {
    Hash hash = lens.hash().add(projective.depthAtOrigin);
    const Affine& affine = projective.numerator;
    for (const Point part : {affine.xAxis, affine.yAxis, affine.origin, projective.slope})
        hash.add(part.x).add(part.y);
    return hash;
}

PixelMap withoutEmptyCorners(const PixelMap& map, Size result, Size source) {
    const Point middle{result.width / 2., result.height / 2.};
    // No point of the source's outline may lie inside the result.
    constexpr double kMostZoom = 8;
    double reach = 1;
    alongOutline(source.rect(), [&](Point at) {
        const Point offset = map.inverse(at) - middle;
        reach = std::min(reach, std::max(std::abs(offset.x) / middle.x, std::abs(offset.y) / middle.y));
    });
    reach = std::max(reach, 1 / kMostZoom);
    return map.after(
        Affine::shift(middle * -1).then(Affine::scale(reach, reach)).then(Affine::shift(middle)));
}

}  // namespace edgewise
