// How the quick kernels count pixels into histograms of 16 bits. Included once for each target.
//
// Knots are anchored at the value 0, and one that a tile does not reach would only add zeros to a sum: that
// is why tiling cannot change a bit of the result.
#if defined(EDGEWISE_QUICK_COUNTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef EDGEWISE_QUICK_COUNTS_INL_H
#undef EDGEWISE_QUICK_COUNTS_INL_H
#else
#define EDGEWISE_QUICK_COUNTS_INL_H
#endif

#include <array>
#include <cstring>
#include <vector>

#include "core/base/parallel.h"
#include "core/filter/grid.h"
#include "core/image/vector_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

/// A histogram's entry. kS is Highway's tag for a full vector of them, and VS the vector.
using Count = std::int16_t;
constexpr hn::ScalableTag<Count> kS;
using VS = hn::Vec<decltype(kS)>;
constexpr int kCountLanes = int(hn::MaxLanes(kS));
constexpr int kFullCount = 32767;  ///< The most that a window's counts may add up to; also the weight 1.

/// A value's position between two knots is resolved to this many levels. With a multiple of 15 knots to the
/// unit, every 8-bit value lies on a level.
constexpr int kLevelsPerKnot = 34;

/// The knots that one tile's values reach, rounded up to whole vectors.
struct Knots {
    /// The most knots that a tile may have: SplitMass has 10 bits for a knot's index.
    static constexpr int kMost = 1024;

    /// Knots per unit of guide value.
    float perUnit;
    /// The width of the range of values that knots can cover, an eighth of which lies below black. A value
    /// beyond it is filtered as if it lay at the end, and its distance beyond the end is added back.
    float span;
    /// The tile's first knot, counted from the value 0, and the number of its knots.
    int first, count;

    Knots(const TileJob& job, Rect inputArea)
        : perUnit(float(quickKnotsPerUnit(job.options.threshold))),
          span(std::min(16.F, (kMost - 4) / perUnit)) {
        std::tie(low_, high_) = rangeOf(job.guide, job.channel, inputArea);
        for (float* end : {&low_, &high_}) *end = std::clamp(*end, -span / 8, span * 7 / 8);
        first = int(std::floor(low_ * perUnit));
        count = divideUp(int(std::ceil(high_ * perUnit)) - first + 1, kCountLanes) * kCountLanes;
    }

    /// Clamps values to the tile's range, which also guards memory against slack lanes and NaN.
    HWY_INLINE VF clamped(VF value) const { return clampedTo(value, low_, high_); }

private:
    float low_ = 0, high_ = 0;
};

/// One pixel's mass, divided between two neighbouring knots. Bits 0 to 15 hold the lower knot's count and
/// bits 16 to 21 the upper's, as they lie in a histogram; the bits above hold the lower knot's index. So one
/// 32-bit addition counts the pixel, however many knots there are.
struct SplitMass {
    static constexpr int kKnotShift = 22;

    std::uint32_t bits;

    template <int kSign>
    HWY_INLINE void addTo(Count* histogram) const {
        Count* const place = histogram + (bits >> kKnotShift);
        const std::uint32_t counts = bits & ((1U << kKnotShift) - 1);
        std::uint32_t pair = 0;
        std::memcpy(&pair, place, sizeof(pair));
        pair += kSign * counts;
        std::memcpy(place, &pair, sizeof(pair));
    }
};

/// The dither for rounding counts, from just over -0.5 to just under 0.5. It is evenly spread along a row,
/// and also down a column, since each row starts `kDitherPerRow` entries further on.
constexpr int kDitherPeriod = 256, kDitherPerRow = 86;
constexpr auto kDither = [] {
    std::array<float, kDitherPeriod + kLanes> offsets{};
    for (std::size_t i = 0; i < offsets.size(); ++i)
        offsets[i] = (float(i * 159 % kDitherPeriod) + 0.5F) / kDitherPeriod - 0.5F;
    return offsets;
}();

/// Splits the pixels in row `y` of `inputArea` between knots, each of `mass` counts (at most 63). The
/// rounding is dithered, so a window's mean stays true however small the mass.
HWY_INLINE void splitRow(const TileJob& job, Knots knots, Rect inputArea, int y, int mass,
                         SplitMass* splits) {
    const float* values = job.guide.at(job.channel, inputArea.left, y);
    const VF rounder = splat(kRounder), fromFirst = splat(kRounder - float(knots.first));
    const auto splitAll = [&](const auto& massAt) HWY_ATTR {
        for (std::ptrdiff_t x = 0, width = inputArea.width(), start = inputArea.left + y * kDitherPerRow;
             x < width; x += kLanes) {
            const VF dither = load(&kDither[(start + x) & (kDitherPeriod - 1)]);
            const VF position = knots.clamped(load(values + x)) * splat(knots.perUnit);
            const VF below = hn::Floor(position), pixelMass = massAt(x, dither);
            const VI upper = hn::BitCast(kI, hn::MulAdd(position - below, pixelMass, dither) + rounder);
            const VI pair = hn::ShiftLeft<16>(upper) + (hn::BitCast(kI, pixelMass + rounder) - upper);
            hn::StoreU(hn::Or(pair, hn::ShiftLeft<SplitMass::kKnotShift>(hn::BitCast(kI, below + fromFirst))),
                       kI, reinterpret_cast<std::int32_t*>(splits + x));
        }
    };
    const VF full = splat(float(mass));
    if (!job.options.mass) return splitAll([&](std::ptrdiff_t, VF) HWY_ATTR { return full; });
    const float* masses = job.options.mass->at(0, inputArea.left, y);
    splitAll([&](std::ptrdiff_t x, VF dither) HWY_ATTR {
        return hn::Clamp(hn::Round(hn::MulAdd(load(masses + x), full, dither)), hn::Zero(kF), full);
    });
}

/// The histograms of one row of a grid's cells, which may be up to 32 pixels wide. The row starts `reach`
/// cells before the first node.
class CellCounts {
public:
    CellCounts(const TileJob& job, const Grid& grid, Knots knots)
        : job_(job),
          grid_(grid),
          knots_(knots),
          length_(std::ptrdiff_t(grid.nodes.width() + 2 * grid.reach) * knots.count),
          splits_(grid.pixels.width() + kLanes),
          counts_(zeros<Count>(length_)) {}

    std::ptrdiff_t length() const { return length_; }

    /// Counts one row of cells. The result has `length()` counts, and is valid until the next call.
    HWY_NOINLINE const Count* count(int row) {
        throwIfStopped(job_.options.stop);
        std::fill_n(counts_.get(), length_, 0);
        const std::ptrdiff_t stride = knots_.count, spacing = grid_.spacing, width = grid_.pixels.width();
        Count* const first = &counts_[(grid_.cells.left - grid_.nodes.left + grid_.reach) * stride];
        SplitMass* const splits = splits_.data();
        const Rect part = grid_.cellRow(row);
        for (int y = part.top; y < part.bottom; ++y) {
            splitRow(job_, knots_, part, y, kLevelsPerKnot, splits);
            // Neighbours mostly hit the same knots, and each addition would wait for the last. So the loop
            // takes one pixel from each cell in turn.
            for (int phase = 0; phase < spacing; ++phase) {
                Count* cell = first;
#pragma GCC unroll 4
                for (std::ptrdiff_t x = phase; x < width; x += spacing, cell += stride)
                    splits[x].addTo<1>(cell);
            }
        }
        return counts_.get();
    }

private:
    const TileJob& job_;
    const Grid& grid_;
    Knots knots_;
    std::ptrdiff_t length_;
    std::vector<SplitMass> splits_;
    hwy::AlignedFreeUniquePtr<Count[]> counts_;
};

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
