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

using Count = std::int16_t;
constexpr hn::ScalableTag<Count> kS;
using VS = hn::Vec<decltype(kS)>;
constexpr int kCountLanes = int(hn::MaxLanes(kS));
constexpr int kFullCount = 32767;  ///< The most that a window's counts may add up to; also the weight 1.

/// From one knot to the next. With a multiple of 15 knots to the unit, every 8-bit value lies on a level.
constexpr int kLevelsPerKnot = 34;

/// The knots that one tile's values reach, rounded up to whole vectors.
struct Knots {
    static constexpr int kMost = 1024;

    float perUnit;
    /// How far apart values can lie: an eighth of it below black. A value beyond is filtered as if it lay at
    /// the end, and keeps its excess.
    float span;
    int first, count;

    Knots(const TileJob& job, Rect window)
        : perUnit(float(quickKnotsPerUnit(job.options.threshold))),
          span(std::min(16.F, (kMost - 4) / perUnit)) {
        std::tie(low_, high_) = rangeOf(job.guide, job.channel, window);
        for (float* end : {&low_, &high_}) *end = std::clamp(*end, -span / 8, span * 7 / 8);
        first = int(std::floor(low_ * perUnit));
        count = divideUp(int(std::ceil(high_ * perUnit)) - first + 1, kCountLanes) * kCountLanes;
    }

    /// It also guards memory against slack lanes and NaN.
    HWY_INLINE VF clamped(VF value) const { return clampedTo(value, low_, high_); }

private:
    float low_ = 0, high_ = 0;
};

/// One pixel's mass, divided between two neighbouring knots: the two counts as they lie in a histogram, and
/// above them the first knot's number. So one 32-bit addition counts the pixel, however many knots there are.
struct Split {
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

/// From just over -0.5 to just under 0.5, evenly spread along a row and, at `kDitherPerRow`, down a column.
constexpr int kDitherPeriod = 256, kDitherPerRow = 86;
constexpr auto kDither = [] {
    std::array<float, kDitherPeriod + kLanes> offsets{};
    for (std::size_t i = 0; i < offsets.size(); ++i)
        offsets[i] = (float(i * 159 % kDitherPeriod) + 0.5F) / kDitherPeriod - 0.5F;
    return offsets;
}();

/// Splits the pixels of row `y` of `window`, each of `mass` counts (at most 63). The rounding is dithered, so
/// a window's mean stays true however small the mass.
HWY_INLINE void splitRow(const TileJob& job, Knots knots, Rect window, int y, int mass, Split* splits) {
    const float* values = job.guide.at(job.channel, window.left, y);
    const VF rounder = splat(kRounder), fromFirst = splat(kRounder - float(knots.first));
    const auto splitAll = [&](const auto& massAt) HWY_ATTR {
        for (std::ptrdiff_t x = 0, width = window.width(), start = window.left + y * kDitherPerRow; x < width;
             x += kLanes) {
            const VF dither = load(&kDither[(start + x) & (kDitherPeriod - 1)]);
            const VF position = knots.clamped(load(values + x)) * splat(knots.perUnit);
            const VF below = hn::Floor(position), whole = massAt(x, dither);
            const VI upper = hn::BitCast(kI, hn::MulAdd(position - below, whole, dither) + rounder);
            const VI pair = hn::ShiftLeft<16>(upper) + (hn::BitCast(kI, whole + rounder) - upper);
            hn::StoreU(hn::Or(pair, hn::ShiftLeft<Split::kKnotShift>(hn::BitCast(kI, below + fromFirst))), kI,
                       reinterpret_cast<std::int32_t*>(splits + x));
        }
    };
    const VF full = splat(float(mass));
    if (!job.options.mass) return splitAll([&](std::ptrdiff_t, VF) HWY_ATTR { return full; });
    const float* shares = job.options.mass->at(0, window.left, y);
    splitAll([&](std::ptrdiff_t x, VF dither) HWY_ATTR {
        return hn::Clamp(hn::Round(hn::MulAdd(load(shares + x), full, dither)), hn::Zero(kF), full);
    });
}

/// The histograms of one row of a grid's cells, up to 32 pixels wide. It starts `reach` before the first
/// node.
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

    HWY_NOINLINE const Count* count(int row) {
        throwIfStopped(job_.options.stop);
        std::fill_n(counts_.get(), length_, 0);
        const std::ptrdiff_t stride = knots_.count, spacing = grid_.spacing, width = grid_.pixels.width();
        Count* const first = &counts_[(grid_.cells.left - grid_.nodes.left + grid_.reach) * stride];
        Split* const splits = splits_.data();
        const Rect part = grid_.cellRow(row);
        for (int y = part.top; y < part.bottom; ++y) {
            splitRow(job_, knots_, part, y, kLevelsPerKnot, splits);
            // Neighbours mostly hit the same knots, and each addition would wait for the last; so cells take
            // turns.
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
    std::vector<Split> splits_;
    hwy::AlignedFreeUniquePtr<Count[]> counts_;
};

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
