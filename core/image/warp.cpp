// Inverse mapping: each pixel of the result takes the 4 x 4 Catmull-Rom sum around its position in the
// source. Pixels near the source's edge take a scalar path, which clamps its taps, and the rest a vector
// path.

#include "core/image/warp.h"

#include <array>
#include <bit>

#include "core/image/rows.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/image/warp.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/image/vector_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

/// Where the pixels of a row go. Each of `to` points at the pixel `left`, for a channel from `channel` on.
struct WarpedRow {
    int y, left, right, channel;
    std::span<float* const> to;
};

/// The four source pixels around `position` among those from `first` to `last` on an axis, and their
/// Catmull-Rom weights.
struct CubicTaps {
    std::array<int, 4> indices;
    std::array<float, 4> weights;

    CubicTaps(double position, int first, int last) {
        const double centred = std::clamp(position - 0.5, double(first), double(last));
        const int below = int(centred);
        const auto t = float(centred - below);
        const float s = 1 - t;
        indices = {std::max(below - 1, first), below, std::min(below + 1, last), std::min(below + 2, last)};
        weights = {-0.5F * t * s * s, s + t * s * (1 - 1.5F * t), t + t * s * (1 - 1.5F * s),
                   -0.5F * s * t * t};
    }
};

/// Makes the pixel x from the position `at` near or beyond the source's edge, whose pixels repeat.
void interpolateAtEdge(const Image& source, Point at, int x, const WarpedRow& row) {
    const Rect known = source.bounds();
    const CubicTaps across(at.x, known.left, known.right - 1), down(at.y, known.top, known.bottom - 1);
    for (int c = 0; c < std::ssize(row.to); ++c) {
        float sum = 0;
        for (int j = 0; j < 4; ++j) {
            const auto tap = [&](int i) {
                return across.weights[i] * source(row.channel + c, across.indices[i], down.indices[j]);
            };
            sum += down.weights[j] * (tap(0) + tap(1) + (tap(2) + tap(3)));
        }
        row.to[c][x - row.left] = sum;
    }
}

constexpr int kRun = 64;

/// Where a run of the result's pixels lies in the source.
struct Places {
    std::array<double, kRun> x, y;

    /// `first` is a multiple of `kRun`, so that a pixel's place does not depend on the region.
    Places(const PixelMap& toSource, int first, int row) {
        const Homography& map = toSource.projective;
        if (toSource.lens) {
            // A parabola through three exact places follows a lens to 1/100 of a pixel over such a span.
            const int span = std::clamp(int(std::bit_floor(unsigned(toSource.lens.radius / 8))), 2, kRun);
            const auto exact = [&](int i) { return toSource(Point{first + i + 0.5, row + 0.5}); };
            Point end = exact(0);
            for (int i = 0; i < kRun; i += span) {
                const Point at = std::exchange(end, exact(i + span)), middle = exact(i + span / 2);
                const Point slope = (middle * 4 - at * 3 - end) * (1. / span),
                            bend = (at + end - middle * 2) * (2. / span / span);
                for (int k = 0; k < span; ++k) set(i + k, at + (slope + bend * k) * k);
            }
            return;
        }
        const Point start = map.numerator(Point{0.5, row + 0.5}), step = map.numerator.xAxis;
        const double depth = map.depth({0.5, row + 0.5}), deepening = map.slope.x;
        for (int i = 0; i < kRun; ++i)
            set(i, (start + step * (first + i)) * (1 / (depth + deepening * (first + i))));
        // Beyond the horizon, only the transform itself knows what to give.
        for (int i = 0;
             i < kRun && std::min(depth + deepening * first, depth + deepening * (first + kRun)) <= 0; ++i) {
            if (depth + deepening * (first + i) <= 0) set(i, map(Point{first + i + 0.5, row + 0.5}));
        }
    }

    Point at(int i) const { return {x[i], y[i]}; }
    void set(int i, Point place) {
        x[i] = place.x;
        y[i] = place.y;
    }
};

#if HWY_TARGET != HWY_SCALAR
/// The weights of CubicTaps, as polynomials.
HWY_INLINE void storeCubicWeights(VF fraction, float (&weights)[4][kRun], int at) {
    constexpr float kTerms[4][4] = {
        {-0.5F, 1, -0.5F, 0}, {1.5F, -2.5F, 0, 1}, {-1.5F, 2, 0.5F, 0}, {0.5F, -0.5F, 0, 0}};
    for (int tap = 0; tap < 4; ++tap) {
        VF weight = splat(kTerms[tap][0]);
        for (int i = 1; i < 4; ++i) weight = hn::MulAdd(weight, fraction, splat(kTerms[tap][i]));
        store(weight, &weights[tap][at]);
    }
}

/// The sum of four vectors, each times its weight.
template <class Values, class Weights>
HWY_INLINE auto weightedSum(const Values& value, const Weights& weight) {
    auto sum = value(0) * weight(0);
    for (int i = 1; i < 4; ++i) sum = hn::MulAdd(value(i), weight(i), sum);
    return sum;
}

/// Makes what the row holds of the run from `first` on. All taps of all `places` lie in the source. Under a
/// gentle map, a vector of pixels mostly reads consecutive ones. Otherwise each pixel loads its rows of four
/// taps. Both ways give the same bits.
void interpolateInside(const Image& source, const Places& places, int first, const WarpedRow& row) {
    const Rect known = source.bounds();
    const std::ptrdiff_t stride = source.stride();
    std::array<std::int64_t, kRun> corners;
    HWY_ALIGN float fractions[2][kRun], across[4][kRun], down[4][kRun], sums[kRun];
    for (int i = 0; i < kRun; ++i) {
        const int x = int(places.x[i] - 0.5), y = int(places.y[i] - 0.5);
        fractions[0][i] = float(places.x[i] - 0.5 - x);
        fractions[1][i] = float(places.y[i] - 0.5 - y);
        corners[i] = std::int64_t(y - 1 - known.top) * int(stride) + (x - 1 - known.left);
    }
    std::array<bool, kRun> isConsecutive;
    for (int i = 0; i < kRun; i += kLanes) {
        storeCubicWeights(load(&fractions[0][i]), across, i);
        storeCubicWeights(load(&fractions[1][i]), down, i);
        std::int64_t gaps = 0;
        for (int k = 0; k < kLanes; ++k) gaps |= corners[i + k] - corners[i] - k;
        isConsecutive[i] = gaps == 0;
    }
    for (int c = 0; c < std::ssize(row.to); ++c) {
        const float* plane = source.at(row.channel + c, known.left, known.top);
        for (int i = 0; i < kRun; i += kLanes) {
            VF columns[4];
            if (isConsecutive[i]) {
                for (int tap = 0; tap < 4; ++tap)
                    columns[tap] = weightedSum(
                        [&](int j) HWY_ATTR { return load(plane + corners[i] + j * stride + tap); },
                        [&](int j) HWY_ATTR { return load(&down[j][i]); });
            } else {
                constexpr hn::FixedTag<float, 4> kFour;
                HWY_ALIGN float fours[kLanes][4];
                for (int k = 0; k < kLanes; ++k)
                    hn::Store(weightedSum(
                                  [&](int j) HWY_ATTR {
                                      return hn::LoadU(kFour, plane + corners[i + k] + j * stride);
                                  },
                                  [&](int j) HWY_ATTR { return hn::Set(kFour, down[j][i + k]); }),
                              kFour, fours[k]);
                hn::LoadInterleaved4(kF, fours[0], columns[0], columns[1], columns[2], columns[3]);
            }
            store(weightedSum([&](int tap) HWY_ATTR { return columns[tap]; },
                              [&](int tap) HWY_ATTR { return load(&across[tap][i]); }),
                  sums + i);
        }
        const int left = std::max(first, row.left);
        std::copy(sums + (left - first), sums + std::min(kRun, row.right - first),
                  row.to[c] + (left - row.left));
    }
}
#endif

}  // namespace

void interpolateRow(const Image& source, const PixelMap& toSource, Rect bounds, int channel,
                    std::span<float* const> rows) {
    const WarpedRow row{bounds.top, bounds.left, bounds.right, channel, rows};
    for (int first = row.left - (row.left % kRun + kRun) % kRun; first < row.right; first += kRun) {
        const Places places(toSource, first, row.y);
        const int from = std::max(row.left - first, 0), to = std::min(row.right - first, kRun);
        std::array<std::int64_t, kRun> isInside{};
        std::int64_t inside = 0;
#if HWY_TARGET != HWY_SCALAR
        // Judged by what is at hand, since the map of a damaged file may stray from `warpSource`.
        const Rect inner = source.bounds().grown(-2);
        const double left = inner.left, top = inner.top, right = inner.right, bottom = inner.bottom;
        for (int i = from; i < to; ++i) {
            isInside[i] = int(places.x[i] > left) & int(places.y[i] > top) & int(places.x[i] < right) &
                          int(places.y[i] < bottom);
            inside += isInside[i];
        }
        if (inside == kRun) {
            interpolateInside(source, places, first, row);
        } else if (inside > 0) {
            Places safe = places;
            const Point any = places.at(int(std::ranges::find(isInside, 1) - isInside.begin()));
            for (int i = 0; i < kRun; ++i) {
                if (isInside[i] == 0) safe.set(i, any);
            }
            interpolateInside(source, safe, first, row);
        }
#endif
        for (int i = from; i < to && inside < to - from; ++i) {
            if (isInside[i] == 0) interpolateAtEdge(source, places.at(i), first + i, row);
        }
    }
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(interpolateRow);

Rect warpSource(const PixelMap& toSource, Rect region, Size from) {
    const Rect wanted = toSource(region).grown(3);
    return {std::clamp(wanted.left, 0, std::max(from.width - 3, 0)),
            std::clamp(wanted.top, 0, std::max(from.height - 3, 0)),
            std::clamp(wanted.right, std::min(3, from.width), from.width),
            std::clamp(wanted.bottom, std::min(3, from.height), from.height)};
}

Image warpImage(const Image& source, const PixelMap& toSource, Rect region, Size frame) {
    const Size from = source.frame();
    Image result(region, frame, source.channels());
    if (const Affine& affine = toSource.projective.numerator; toSource.preservesGrid()) {
        const Point first = toSource(Point{0.5, 0.5});
        const auto whole = [](Point point) {
            return std::array{int(std::lround(point.x)), int(std::lround(point.y))};
        };
        const auto origin = whole({std::floor(first.x), std::floor(first.y)});
        const auto across = whole(affine.xAxis);
        const auto down = whole(affine.yAxis);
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
    parallelRows(region.top, region.bottom, [&](int y) {
        std::vector<float*> rows(source.channels());
        for (int c = 0; c < source.channels(); ++c) rows[c] = result.row(c, y).data();
        HWY_DYNAMIC_DISPATCH(interpolateRow)
        (source, toSource, {region.left, y, region.right, y + 1}, 0, rows);
    });
    return result;
}

void warpChannel(const Image& source, int channel, const PixelMap& toSource, Image& result) {
    const Rect region = result.bounds();
    parallelRows(region.top, region.bottom, [&, moves = toSource != PixelMap()](int y) {
        float* const row = result.row(channel, y).data();
        if (moves)
            return HWY_DYNAMIC_DISPATCH(interpolateRow)(
                source, toSource, {region.left, y, region.right, y + 1}, channel, {&row, 1});
        std::copy_n(source.at(channel, region.left, y), region.width(), row);
    });
}

RunFunction warpingReader(SharedImage source, const PixelMap& toSource) {
    return [source = std::move(source), toSource](const PixelRun& run) {
        const std::array rows{run.rgb[0].data(), run.rgb[1].data(), run.rgb[2].data()};
        HWY_DYNAMIC_DISPATCH(interpolateRow)(*source, toSource, run.bounds(), 0, rows);
    };
}

}  // namespace edgewise
#endif
