#include "core/solve/propagation/barriers.h"

#include "core/image/rows.h"

namespace edgewise {
namespace {

constexpr double kHalfWidth = 0.75;  // Over half a pixel's diagonal.
constexpr double kAside = kBarrierMargin - 0.5;
constexpr double kSharpest = 4;  // Pixels across a barrier's width. Finer scales only smooth its border.

/// Calls `visit(x, y, offset)` for pixels of the region that may be within `reach` of the barrier's middle
/// line, with their offset from each piece of it.
template <class Visit>
void walkAlong(const Stroke& barrier, Rect region, int shrink, double reach, const Visit& visit) {
    if ((barrier.bounds() & region.grown(kBarrierMargin).enlarged(shrink)).empty()) return;
    const std::vector<Point> path = pathOf(barrier, shrink);
    for (std::size_t i = 1; i < path.size(); ++i) {
        const Point from = path[i - 1], way = path[i] - from;
        const Rect box =
            (enclosing(from, from).grown(1) | enclosing(path[i], path[i]).grown(1)).grown(int(reach)) &
            region;
        for (int y = box.top; y < box.bottom; ++y) {
            for (int x = box.left; x < box.right; ++x) {
                const Point place = Point{x + 0.5, y + 0.5} - from;
                const Point offset = place - way * projectOntoSegment(place, way);
                if (offset.x * offset.x + offset.y * offset.y < reach * reach) visit(x, y, offset);
            }
        }
    }
}

}  // namespace

void raiseBarriers(Image& toll, const Strokes& barriers, int shrink, float height) {
    for (const SharedStroke& barrier : barriers)
        walkAlong(*barrier, toll.bounds(), shrink, kHalfWidth,
                  [&](int x, int y, Point) { toll(0, x, y) = height; });
}

Image partAlongBarriers(Image field, Rect region, const Strokes& barriers, int shrink) {
    Image nearest, parted;
    for (const SharedStroke& barrier : barriers) {
        if (barrier->width / shrink > kSharpest) continue;
        walkAlong(*barrier, region, shrink, kAside, [&](int x, int y, Point offset) {
            if (!parted) {
                parted = field.copy(region);
                nearest = filledImage(region, field.frame(), 1, INFINITY);
            }
            const double distance = offset.length();
            if (distance >= nearest(0, x, y)) return;
            nearest(0, x, y) = float(distance);
            const Point step =
                distance > 1e-6 ? offset * (kAside / distance - 1) : Point{kAside - 1, kAside - 1};
            const int u = std::clamp(x + int(std::lround(step.x)), 0, field.frame().width - 1),
                      v = std::clamp(y + int(std::lround(step.y)), 0, field.frame().height - 1);
            for (int c = 0; c < field.channels(); ++c) parted(c, x, y) = field(c, u, v);
        });
    }
    if (parted) return parted;
    return field.bounds() == region ? std::move(field) : field.copy(region);
}

}  // namespace edgewise
