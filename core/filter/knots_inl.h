// The knots of the filter's histograms, and how a pixel is divided between them. Included once for each
// target.
//
// Knots are anchored at the value 0, and one that a tile does not reach would only add zeros to a sum: that
// is why tiling cannot change a bit of the result.
#if defined(EDGEWISE_KNOTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef EDGEWISE_KNOTS_INL_H
#undef EDGEWISE_KNOTS_INL_H
#else
#define EDGEWISE_KNOTS_INL_H
#endif

#include <array>
#include <cstring>
#include <vector>

#include "core/base/parallel.h"
#include "core/filter/tile_job.h"
#include "core/image/vector_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

constexpr int kFullCount = 32767;  ///< The most that 16-bit counts may add up to; also the weight 1.

/// A value's position between two knots is resolved to this many levels. With a multiple of 15 knots to the
/// unit, every 8-bit value lies on a level.
constexpr int kLevelsPerKnot = 34;

/// The knots that one tile's values reach.
struct Knots {
    /// The most knots that a tile may have. The box kernel has 10 bits for a knot's index.
    static constexpr int kMost = 1024;

    /// Knots per unit of guide value.
    float perUnit;
    /// The width of the range of values that knots can cover, an eighth of which lies below black. A value
    /// beyond it is filtered as if it lay at the end, and its distance beyond the end is added back.
    float span;
    /// The greatest weight times distance, at any distance within the span. Tables store it as kFullCount.
    float greatestChange;
    /// The tile's first knot, counted from the value 0, and the number of its knots.
    int first, count;

    /// `inputArea` is the pixels that the tile's windows cover.
    Knots(const TileJob& job, Rect inputArea)
        : perUnit(knotsPerUnit(job.options)),
          span(std::min(16.F, (kMost - 4) / perUnit)),
          greatestChange(job.options.threshold *
                         std::pow(span / job.options.threshold, std::max(job.options.p - 1, 0.F))) {
        std::tie(low_, high_) = rangeOf(job.guide, job.channel, inputArea);
        if (job.options.centres) {
            const auto [lowest, highest] = rangeOf(*job.options.centres, job.channel, job.tile);
            low_ = std::min(low_, lowest);
            high_ = std::max(high_, highest);
        }
        for (float* end : {&low_, &high_}) *end = std::clamp(*end, -span / 8, span * 7 / 8);
        first = int(std::floor(low_ * perUnit));
        count = int(std::floor(high_ * perUnit)) - first + 2;
    }

    /// The same knots and some more, so that the first and the count are multiples of these.
    Knots rounded(int firstTo, int countTo) const {
        Knots more = *this;
        more.first &= -firstTo;
        more.count = divideUp(first + count - more.first, countTo) * countTo;
        return more;
    }

    /// A value's position in knots. It is clamped to the tile's range, which also guards memory against slack
    /// lanes and NaN.
    HWY_INLINE VF position(VF value) const { return clampedTo(value, low_, high_) * splat(perUnit); }

private:
    float low_ = 0, high_ = 0;
};

/// The dither for rounding counts, from just over -0.5 to just under 0.5. It is evenly spread along a row,
/// and also down a column, so a window's mean stays true however few counts a pixel has.
HWY_INLINE VF ditherAt(std::ptrdiff_t x, std::ptrdiff_t y) {
    constexpr int kPeriod = 256, kPerRow = 86;
    static constexpr auto kDither = [] {
        std::array<float, kPeriod + kLanes> offsets{};
        for (std::size_t i = 0; i < offsets.size(); ++i)
            offsets[i] = (float(i * 159 % kPeriod) + 0.5F) / kPeriod - 0.5F;
        return offsets;
    }();
    return load(&kDither[(x + y * kPerRow) & (kPeriod - 1)]);
}

/// Guide values to be counted, with their masses if they have any. (left, y) sets the dither's phase.
struct CountedRow {
    const float *values, *masses;
    std::ptrdiff_t count, left, y;

    CountedRow(const TileJob& job, Rect area, int row)
        : values(job.guide.at(job.channel, area.left, row)),
          masses(job.options.mass ? job.options.mass->at(0, area.left, row) : nullptr),
          count(area.width()),
          left(area.left),
          y(row) {}
};

/// Divides each pixel between its two knots, with `full` counts for a mass of 1. `take(x, knot, pair)`
/// receives a vector of them, from `x` pixels into the row: the lower knot, counted from the value 0, and the
/// two counts as they lie in a histogram, the lower knot's in the low 16 bits.
template <class Take>
HWY_INLINE void splitRow(CountedRow row, Knots knots, int full, const Take& take) {
    const VF rounder = splat(kRounder), fullMass = splat(float(full));
    const auto splitAll = [&](const auto& massAt) HWY_ATTR {
        for (std::ptrdiff_t x = 0; x < row.count; x += kLanes) {
            const VF dither = ditherAt(row.left + x, row.y), position = knots.position(load(row.values + x));
            const VF below = hn::Floor(position), mass = massAt(x, dither);
            const VI upper = hn::BitCast(kI, hn::MulAdd(position - below, mass, dither) + rounder);
            take(x, below, hn::ShiftLeft<16>(upper) + (hn::BitCast(kI, mass + rounder) - upper));
        }
    };
    if (!row.masses) return splitAll([&](std::ptrdiff_t, VF) HWY_ATTR { return fullMass; });
    splitAll([&](std::ptrdiff_t x, VF dither) HWY_ATTR {
        return clampedTo(hn::Round(hn::MulAdd(load(row.masses + x), fullMass, dither)), 0, float(full));
    });
}

/// Adds a pair of counts from `splitRow` to a histogram's `knot` and the next, in one 32-bit addition.
HWY_INLINE void addPair(void* knot, std::uint32_t pair) {
    std::uint32_t both = 0;
    std::memcpy(&both, knot, sizeof(both));
    both += pair;
    std::memcpy(knot, &both, sizeof(both));
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
