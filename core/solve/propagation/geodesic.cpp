// Distances are found by raster scans, alternately down and up the picture. The number of scans is fixed, so
// a path that winds more often than they allow is missed.

#include "core/solve/propagation/geodesic.h"

#include <array>
#include <numbers>

#include "core/image/rows.h"

namespace edgewise {
namespace {

constexpr float kUnreached = 1e9F;
/// Pairs of scans. Each lets a path double back once more.
constexpr int kRounds = 3;

/// The neighbours that come earlier in reading order.
constexpr std::array<std::array<int, 2>, 4> kEarlier{{{-1, -1}, {0, -1}, {1, -1}, {-1, 0}}};

/// Gives `count` pixels from index `to` on the paths through as many from index `from` on, where those are
/// cheaper. The two ranges must not overlap.
void relax(Geodesic& paths, int to, int from, const float* steps, int count) {
    float* __restrict distance = &paths.distance[to];
    int* __restrict seed = &paths.seed[to];
    const float* otherDistance = &paths.distance[from];
    const int* otherSeed = &paths.seed[from];
    for (int x = 0; x < count; ++x) {
        const float candidate = otherDistance[x] + steps[x];
        const int better = -int(candidate < distance[x]);
        seed[x] = (otherSeed[x] & better) | (seed[x] & ~better);
        distance[x] = lesser(candidate, distance[x]);
    }
}

/// One raster scan: down the picture and rightwards along each row, or both in reverse.
void sweep(Geodesic& paths, const Image& steps, bool forwards) {
    const int width = steps.width();
    for (int row = 0; row < steps.height(); ++row) {
        const int y = forwards ? row : steps.height() - 1 - row;
        const int lower = forwards ? y : y + 1;
        for (int k = 0; k < 3 && row > 0 && width > std::abs(kEarlier[k][0]); ++k) {
            const int dx = kEarlier[k][0];
            const int later = lower * width + std::max(-dx, 0);
            const int earlier = later - width + dx;
            relax(paths, forwards ? later : earlier, forwards ? earlier : later,
                  steps.at(k, std::max(-dx, 0), lower), width - std::abs(dx));
        }
        for (int i = 1; i < width; ++i) {
            const int x = forwards ? i : width - i;
            const int later = y * width + x;
            relax(paths, forwards ? later : later - 1, forwards ? later - 1 : later, steps.at(3, x, y), 1);
        }
    }
}

/// Relaxes each pixel of row `y` from its three neighbours in the row above it, or below.
void relaxFromRow(Image& distance, const Image& steps, const Image& pixelCosts, float texture, int y,
                  bool fromAbove) {
    const Rect bounds = distance.bounds();
    for (int k = 0; k < 3 && bounds.width() > std::abs(kEarlier[k][0]); ++k) {
        const int dx = fromAbove ? kEarlier[k][0] : -kEarlier[k][0], other = fromAbove ? y - 1 : y + 1;
        const int x = bounds.left + std::max(-dx, 0), count = bounds.width() - std::abs(dx);
        float* __restrict own = distance.at(0, x, y);
        const float *from = distance.at(0, x + dx, other), *here = pixelCosts.at(0, x, y);
        const float* step = fromAbove ? steps.at(k, x, y) : steps.at(k, x + dx, other);
        const float length = dx == 0 ? 1 : std::numbers::sqrt2_v<float>;
        for (int i = 0; i < count; ++i)
            own[i] = lesser(own[i], from[i] + greater(step[i] - texture, 0) + length * here[i]);
    }
}

/// Relaxes each pixel of row `y` from its neighbour on the left, or on the right.
void relaxAlongRow(Image& distance, const Image& steps, const Image& pixelCosts, float texture, int y,
                   bool rightwards) {
    const std::span<float> own = distance.row(0, y);
    const float *step = steps.at(3, distance.bounds().left, y),
                *here = pixelCosts.at(0, distance.bounds().left, y);
    float last = rightwards ? own.front() : own.back();
    if (rightwards) {
        for (std::size_t i = 1; i < own.size(); ++i)
            own[i] = last = lesser(own[i], last + (greater(step[i] - texture, 0) + here[i]));
    } else {
        for (std::size_t i = own.size() - 1; i-- > 0;)
            own[i] = last = lesser(own[i], last + (greater(step[i + 1] - texture, 0) + here[i]));
    }
}

}  // namespace

Image stepCosts(const GeodesicCosts& costs) {
    const Image& features = costs.features;
    const Rect bounds = features.bounds();
    Image steps = features.blank(4);
    parallelRows(bounds.top, bounds.bottom, [&](int y) {
        for (int k = 0; k < 4; ++k) {
            const auto [dx, dy] = kEarlier[k];
            const int first = bounds.left + std::max(-dx, 0);
            const int count = features.width() - std::abs(dx);
            std::ranges::fill(steps.row(k, y), kUnreached);
            if (y + dy < bounds.top || count <= 0) continue;
            float* out = steps.at(k, first, y);
            std::fill_n(out, count, 0.F);
            for (int c = 0; c < features.channels(); ++c) {
                const float* here = features.at(c, first, y);
                const float* there = features.at(c, first + dx, y + dy);
                for (int x = 0; x < count; ++x) out[x] += square(here[x] - there[x]);
            }
            const float length = std::hypot(float(dx), float(dy));
            for (int x = 0; x < count; ++x)
                out[x] = greater(std::sqrt(out[x]) - costs.texture, 0) + length * costs.length;
            for (int x = 0; costs.potential && x < count; ++x) {
                out[x] +=
                    length *
                    ((*costs.potential)(0, first + x, y) + (*costs.potential)(0, first + x + dx, y + dy)) / 2;
            }
        }
    });
    return steps;
}

void propagateDistances(Image& distance, const Image& steps, const Image& pixelCosts, float texture) {
    const Rect bounds = distance.bounds();
    for (int i = 0; i < 2 * kRounds; ++i) {
        const bool down = i % 2 == 0;
        for (int row = 0; row < bounds.height(); ++row) {
            const int y = down ? bounds.top + row : bounds.bottom - 1 - row;
            if (row > 0) relaxFromRow(distance, steps, pixelCosts, texture, y, down);
            relaxAlongRow(distance, steps, pixelCosts, texture, y, down != (i / 2 == 1));
        }
    }
}

Geodesic geodesicFrom(const Image& seeds, const GeodesicCosts& costs) {
    Geodesic paths;
    paths.distance.reserve(seeds.frame().area());
    paths.seed.reserve(seeds.frame().area());
    for (int y = 0; y < seeds.height(); ++y) {
        for (const float seed : seeds.row(0, y)) {
            paths.seed.push_back(int(paths.seed.size()));
            paths.distance.push_back(seed > 0.5F ? 0 : kUnreached);
        }
    }
    const Image steps = stepCosts(costs);
    for (int i = 0; i < 2 * kRounds; ++i) sweep(paths, steps, i % 2 == 0);
    return paths;
}

}  // namespace edgewise
