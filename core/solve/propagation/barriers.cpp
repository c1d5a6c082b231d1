#include "core/solve/propagation/barriers.h"

#include "core/image/rows.h"

namespace edgewise {
namespace {

/// Half the width of a drawn barrier, in pixels. It exceeds half a pixel's diagonal.
constexpr double kHalfWidth = 0.75;
/// Pixels nearer than this to a barrier's centre line copy the pixel at this distance.
constexpr double kCopyDistance = kBarrierMargin - 0.5;
/// A barrier is sharpened only at scales where it is at most this many pixels wide. Finer scales only smooth
/// its border.
constexpr double kWidestSharpened = 4;

/// Calls `visit(x, y, offset)` for each segment of the barrier's centre line and each pixel of the region
/// within `reach` of it. `offset` leads from the segment's nearest point to the pixel.
template <class Visit>
void forEachPixelNear(const Stroke& barrier, Rect region, int shrink, double reach, const Visit& visit) {
    if ((barrier.bounds() & region.grown(kBarrierMargin).enlarged(shrink)).empty()) return;
    const std::vector<Point> path = pathOf(barrier, shrink);
    for (std::size_t i = 1; i < path.size(); ++i) {
        const Point from = path[i - 1], segment = path[i] - from;
        const Rect box =
            (enclosing(from, from).grown(1) | enclosing(path[i], path[i]).grown(1)).grown(int(reach)) &
            region;
        for (int y = box.top; y < box.bottom; ++y) {
            for (int x = box.left; x < box.right; ++x) {
                const Point place = Point{x + 0.5, y + 0.5} - from;
                const Point offset = place - segment * projectOntoSegment(place, segment);
                if (offset.x * offset.x + offset.y * offset.y < reach * reach) visit(x, y, offset);
            }
        }
    }
}

}  // namespace

void drawBarriers(Image& pixelCosts, const Strokes& barriers, int shrink, float cost) {
    for (const SharedStroke& barrier : barriers)
        forEachPixelNear(*barrier, pixelCosts.bounds(), shrink, kHalfWidth,
                         [&](int x, int y, Point) { pixelCosts(0, x, y) = cost; });
}

Image sharpenAtBarriers(Image field, Rect region, const Strokes& barriers, int shrink) {
    Image nearest, sharpened;
    for (const SharedStroke& barrier : barriers) {
        if (barrier->width / shrink > kWidestSharpened) continue;
        forEachPixelNear(*barrier, region, shrink, kCopyDistance, [&](int x, int y, Point offset) {
            if (!sharpened) {
                sharpened = field.copy(region);
                nearest = filledImage(region, field.frame(), 1, INFINITY);
            }
            const double distance = offset.length();
            if (distance >= nearest(0, x, y)) return;
            nearest(0, x, y) = float(distance);
            const Point step = distance > 1e-6 ? offset * (kCopyDistance / distance - 1)
                                               : Point{kCopyDistance - 1, kCopyDistance - 1};
            const int u = std::clamp(x + int(std::lround(step.x)), 0, field.frame().width - 1),
                      v = std::clamp(y + int(std::lround(step.y)), 0, field.frame().height - 1);
            for (int c = 0; c < field.channels(); ++c) sharpened(c, x, y) = field(c, u, v);
        });
    }
    if (sharpened) return sharpened;
    return field.bounds() == region ? std::move(field) : field.copy(region);
}

}  // namespace edgewise
