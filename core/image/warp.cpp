#include "core/image/warp.h"

#include <array>

#include "core/image/rows.h"

namespace edgewise {
namespace {

struct CubicTaps {
    std::array<int, 4> places;
    std::array<float, 4> weights;

    CubicTaps(double position, int length) {
        const double centred = std::clamp(position - 0.5, 0., length - 1.);
        const int below = int(centred);
        const auto t = float(centred - below);
        const float s = 1 - t;
        places = {std::max(below - 1, 0), below, std::min(below + 1, length - 1),
                  std::min(below + 2, length - 1)};
        weights = {-0.5F * t * s * s, s + t * s * (1 - 1.5F * t), t + t * s * (1 - 1.5F * s),
                   -0.5F * s * t * t};
    }
};

}  // namespace

Rect warpSource(const Affine& toSource, Rect region, Size from) {
    const Rect wanted = toSource(region).grown(3);
    return {std::clamp(wanted.left, 0, std::max(from.width - 3, 0)),
            std::clamp(wanted.top, 0, std::max(from.height - 3, 0)),
            std::clamp(wanted.right, std::min(3, from.width), from.width),
            std::clamp(wanted.bottom, std::min(3, from.height), from.height)};
}

Image warpImage(const Image& source, const Affine& toSource, Rect region, Size frame) {
    const Size from = source.frame();
    Image result(region, frame, source.channels());
    if (toSource.keepsGrid()) {
        const Point first = toSource(Point{0.5, 0.5});
        const auto whole = [](Point point) {
            return std::array{int(std::lround(point.x)), int(std::lround(point.y))};
        };
        const auto origin = whole({std::floor(first.x), std::floor(first.y)});
        const auto across = whole(toSource.xAxis);
        const auto down = whole(toSource.yAxis);
        const Rect moved{region.left + origin[0], region.top + origin[1], region.right + origin[0],
                         region.bottom + origin[1]};
        if (across[0] == 1 && down[1] == 1 && from.rect().contains(moved)) {
            parallelRows(region.top, region.bottom, [&](int y) {
                for (int c = 0; c < source.channels(); ++c)
                    std::copy_n(source.at(c, moved.left, y + origin[1]), region.width(),
                                result.row(c, y).begin());
            });
            return result;
        }
        forEachPixel(region, [&](int x, int y) {
            const int u = std::clamp(origin[0] + x * across[0] + y * down[0], 0, from.width - 1);
            const int v = std::clamp(origin[1] + x * across[1] + y * down[1], 0, from.height - 1);
            for (int c = 0; c < source.channels(); ++c) result(c, x, y) = source(c, u, v);
        });
        return result;
    }
    const int left = source.bounds().left;
    forEachPixel(region, [&](int x, int y) {
        const Point at = toSource(Point{x + 0.5, y + 0.5});
        const CubicTaps across(at.x, from.width), down(at.y, from.height);
        for (int c = 0; c < source.channels(); ++c) {
            float sum = 0;
            for (int j = 0; j < 4; ++j) {
                const float* row = source.at(c, left, down.places[j]);
                const auto tap = [&](int i) { return across.weights[i] * row[across.places[i] - left]; };
                sum += down.weights[j] * (tap(0) + tap(1) + (tap(2) + tap(3)));
            }
            result(c, x, y) = sum;
        }
    });
    return result;
}

}  // namespace edgewise
