// Inverse mapping: each pixel of the result takes the 4 x 4 Catmull-Rom sum around its position in the
// source. Pixels near the source's edge take a scalar path, which clamps its taps, and the rest a vector
// path.

#include "core/image/warp.h"

#include <array>

#include "core/image/rows.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/image/warp.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/image/vector_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

/// The four source pixels around `position` on an axis of `length` pixels, and their Catmull-Rom weights.
struct CubicTaps {
    std::array<int, 4> indices;
    std::array<float, 4> weights;

    CubicTaps(double position, int length) {
        const double centred = std::clamp(position - 0.5, 0., length - 1.);
        const int below = int(centred);
        const auto t = float(centred - below);
        const float s = 1 - t;
        indices = {std::max(below - 1, 0), below, std::min(below + 1, length - 1),
                   std::min(below + 2, length - 1)};
        weights = {-0.5F * t * s * s, s + t * s * (1 - 1.5F * t), t + t * s * (1 - 1.5F * s),
                   -0.5F * s * t * t};
    }
};

/// Makes the pixel (x, y) from the position `at` near or beyond the source's edge, whose pixels repeat.
void interpolateAtEdge(const Image& source, Point at, int x, int y, Image& result) {
    const CubicTaps across(at.x, source.frame().width), down(at.y, source.frame().height);
    for (int c = 0; c < source.channels(); ++c) {
        float sum = 0;
        for (int j = 0; j < 4; ++j) {
            const auto tap = [&](int i) {
                return across.weights[i] * source(c, across.indices[i], down.indices[j]);
            };
            sum += down.weights[j] * (tap(0) + tap(1) + (tap(2) + tap(3)));
        }
        result(c, x, y) = sum;
    }
}

#if HWY_TARGET != HWY_SCALAR
constexpr hn::FixedTag<float, 4> kFour;
using V4 = hn::Vec<decltype(kFour)>;

/// The weights of CubicTaps, as a polynomial in each lane.
HWY_INLINE V4 cubicWeights(float fraction) {
    HWY_ALIGN static constexpr float kTerms[4][4] = {
        {-0.5F, 1.5F, -1.5F, 0.5F}, {1, -2.5F, 2, -0.5F}, {-0.5F, 0, 0.5F, 0}, {0, 1, 0, 0}};
    V4 weights = hn::Load(kFour, kTerms[0]);
    for (int i = 1; i < 4; ++i)
        weights = hn::MulAdd(weights, hn::Set(kFour, fraction), hn::Load(kFour, kTerms[i]));
    return weights;
}

/// Makes the pixels [left, right) of a row, all of whose taps lie in the source. The four taps of a row are
/// one vector.
void interpolateInside(const Image& source, const Homography& toSource, int left, int right, int y,
                       Image& result) {
    constexpr int kRun = 64;
    const Rect known = source.bounds();
    const std::ptrdiff_t stride = source.stride();
    const Point start = toSource.numerator(Point{0.5, y + 0.5}), step = toSource.numerator.xAxis;
    const double depth = toSource.depth({0.5, y + 0.5}), deepening = toSource.slope.x;
    for (int first = left; first < right; first += kRun) {
        const int count = std::min(kRun, right - first);
        std::array<int, kRun> columns, rows;
        std::array<float, kRun> across, down;
        for (int i = 0; i < kRun; ++i) {
            const int x = std::min(first + i, right - 1);
            const Point at = (start + step * x) * (1 / (depth + deepening * x)) - Point{0.5, 0.5};
            columns[i] = int(at.x);
            rows[i] = int(at.y);
            across[i] = float(at.x - columns[i]);
            down[i] = float(at.y - rows[i]);
        }
        std::array<std::ptrdiff_t, kRun> corners;
        HWY_ALIGN float weights[kRun][8], products[4 * kRun], sums[kRun];
        for (int i = 0; i < kRun; ++i) {
            corners[i] = (rows[i] - 1 - known.top) * stride + (columns[i] - 1 - known.left);
            hn::Store(cubicWeights(across[i]), kFour, weights[i]);
            hn::Store(cubicWeights(down[i]), kFour, weights[i] + 4);
        }
        for (int c = 0; c < source.channels(); ++c) {
            const float* plane = source.at(c, known.left, known.top);
            for (int i = 0; i < kRun; ++i) {
                const float* taps = plane + corners[i];
                V4 column = hn::LoadU(kFour, taps) * hn::Set(kFour, weights[i][4]);
                for (int j = 1; j < 4; ++j)
                    column = hn::MulAdd(hn::LoadU(kFour, taps + j * stride),
                                        hn::Set(kFour, weights[i][4 + j]), column);
                hn::Store(column * hn::Load(kFour, weights[i]), kFour, products + 4 * std::ptrdiff_t(i));
            }
            for (std::ptrdiff_t i = 0; i < kRun; i += 4) {
                V4 a, b, d, e;
                hn::LoadInterleaved4(kFour, products + 4 * i, a, b, d, e);
                hn::Store(a + b + (d + e), kFour, sums + i);
            }
            std::copy_n(sums, count, result.at(c, first, y));
        }
    }
}
#endif

}  // namespace

void interpolateRow(const Image& source, const Homography& toSource, int y, Image& result) {
    const Size from = source.frame();
    const auto placeOf = [&](int x) { return toSource(Point{x + 0.5, y + 0.5}); };
    const auto isInside = [&](int x) {
        const Point at = placeOf(x);
        return HWY_TARGET != HWY_SCALAR && at.x > 2 && at.y > 2 && at.x < from.width - 2 &&
               at.y < from.height - 2;
    };
    // A row is a straight line in the source, so the part of it that is inside is contiguous.
    int left = result.bounds().left, right = result.bounds().right;
    for (; left < right && !isInside(left); ++left) interpolateAtEdge(source, placeOf(left), left, y, result);
    for (; left < right && !isInside(right - 1); --right)
        interpolateAtEdge(source, placeOf(right - 1), right - 1, y, result);
#if HWY_TARGET != HWY_SCALAR
    interpolateInside(source, toSource, left, right, y, result);
#endif
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(interpolateRow);

Rect warpSource(const Homography& toSource, Rect region, Size from) {
    const Rect wanted = toSource(region).grown(3);
    return {std::clamp(wanted.left, 0, std::max(from.width - 3, 0)),
            std::clamp(wanted.top, 0, std::max(from.height - 3, 0)),
            std::clamp(wanted.right, std::min(3, from.width), from.width),
            std::clamp(wanted.bottom, std::min(3, from.height), from.height)};
}

Image warpImage(const Image& source, const Homography& toSource, Rect region, Size frame) {
    const Size from = source.frame();
    Image result(region, frame, source.channels());
    if (toSource.isAffine() && toSource.numerator.preservesGrid()) {
        const Point first = toSource(Point{0.5, 0.5});
        const auto whole = [](Point point) {
            return std::array{int(std::lround(point.x)), int(std::lround(point.y))};
        };
        const auto origin = whole({std::floor(first.x), std::floor(first.y)});
        const auto across = whole(toSource.numerator.xAxis);
        const auto down = whole(toSource.numerator.yAxis);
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
        HWY_DYNAMIC_DISPATCH(interpolateRow)(source, toSource, y, result);
    });
    return result;
}

}  // namespace edgewise
#endif
