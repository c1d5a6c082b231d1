// Scanline rasterising. Each row of pixels is sampled by a few horizontal lines, and along each line the
// coverage is exact: the length of it that lies inside the outline, within each pixel.

#include "core/image/polygon.h"

#include <vector>

#include "core/image/rows.h"

namespace edgewise {
namespace {

/// The vertical supersampling: scanlines for each row of pixels.
constexpr int kScanlinesPerRow = 4;

/// Where the outline crosses the line at height `y`, from left to right, and in which direction.
std::vector<std::pair<double, int>> crossingsAt(std::span<const Point> outline, double y) {
    std::vector<std::pair<double, int>> crossings;
    Point from = outline.back();
    for (const Point to : outline) {
        if ((from.y <= y) != (to.y <= y))
            crossings.emplace_back(std::lerp(from.x, to.x, (y - from.y) / (to.y - from.y)),
                                   to.y > from.y ? 1 : -1);
        from = to;
    }
    std::ranges::sort(crossings);
    return crossings;
}

}  // namespace

Image polygonCoverage(std::span<const Point> outline, Rect region, Size frame, int shrink) {
    Rect bounds;
    for (const Point point : outline)
        bounds = bounds | enclosing(point * (1. / shrink), point * (1. / shrink)).grown(1);
    bounds = bounds & region;
    if (bounds.empty()) return {};

    Image coverage = filledImage(bounds, frame, 1, 0);
    parallelRows(bounds.top, bounds.bottom, [&](int y) {
        for (int line = 0; line < kScanlinesPerRow; ++line) {
            int winding = 0;
            double start = 0;
            for (const auto& [place, direction] :
                 crossingsAt(outline, (y + (line + 0.5) / kScanlinesPerRow) * shrink)) {
                const double end = std::clamp(place / shrink, double(bounds.left), double(bounds.right));
                for (int x = int(start); winding != 0 && x < end; ++x) {
                    coverage(0, x, y) +=
                        float(std::min(end, x + 1.) - std::max(start, double(x))) / kScanlinesPerRow;
                }
                winding += direction;
                start = end;
            }
        }
    });
    return coverage;
}

}  // namespace edgewise
