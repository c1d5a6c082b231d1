// The two dot products that turn a histogram h of 16-bit counts, at the knots q, into a filtered pixel:
//
//     total = sum_k h_k w(q_k - I)        change = sum_k h_k w(q_k - I) (q_k - I)
//
// The result is I + change / total. Included once for each target.
#if defined(EDGEWISE_QUICK_SUMS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef EDGEWISE_QUICK_SUMS_INL_H
#undef EDGEWISE_QUICK_SUMS_INL_H
#else
#define EDGEWISE_QUICK_SUMS_INL_H
#endif

#include "core/filter/quick_counts_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

/// Makes the rows of a tile from the histograms of its pixels' windows.
class QuickSums {
public:
    QuickSums(const TileJob& job, Knots knots)
        : job_(job),
          knots_(knots),
          rowLength_(2 * knots.count),
          width_(divideUp(job.tile.width(), Image::kSlack) * Image::kSlack),
          table_(std::size_t(kLevelsPerKnot + 1) * 2 * rowLength_),
          offsets_(width_),
          totals_(width_),
          changes_(width_),
          row_(width_) {
        fillTable();
    }

    /// The tile's width, rounded up to whole vectors. `Windows` must yield this many histograms for a row.
    int width() const { return width_; }

    /// Makes row `y` of the output. `Windows<n>(from, knot)` yields n vectors of each pixel's histogram from
    /// that knot on, left to right.
    template <template <int> class Windows, class From>
    void makeRow(int y, const From& from) {
        prefetchRow(job_.output, job_.channel, job_.tile, y);
        locate(y);
        constexpr int kMost = 4;  // As many vectors as stay in registers.
        for (int knot = 0; knot < knots_.count; knot += kMost * kCountLanes) {
            switch ((knots_.count - knot) / kCountLanes) {
                case 1: sweep<1, Windows>(from, knot); break;
                case 2: sweep<2, Windows>(from, knot); break;
                case 3: sweep<3, Windows>(from, knot); break;
                default: sweep<kMost, Windows>(from, knot);
            }
        }
        divide(y);
    }

private:
    /// The index in `table_` of the weight for a difference of zero.
    int middle() const { return kLevelsPerKnot * rowLength_ + knots_.count; }

    /// A weight depends only on a difference, so a row for each level between two knots, shifted, serves
    /// every pixel. Each has the weights, and then the same times the signed distance.
    void fillTable() {
        const float threshold = job_.options.threshold, p = job_.options.p;
        const float perLevel = 1 / (kLevelsPerKnot * knots_.perUnit);
        changeUnit_ = threshold * std::pow(knots_.span / threshold, std::max(p - 1, 0.F));
        const int levels = (knots_.count + 1) * kLevelsPerKnot;
        std::vector<std::int32_t> weights(levels + kLanes), changes(weights.size());
        for (int i = 0; i < levels; i += kLanes) {
            const VF distance = hn::Iota(kF, i) * splat(perLevel);
            const VF weight =
                power(hn::Max(distance * splat(1 / threshold), splat(1)), p - 2) * splat(kFullCount);
            const VF change = hn::Min(weight * distance * splat(1 / changeUnit_), splat(kFullCount));
            hn::StoreU(hn::NearestInt(weight), kI, &weights[i]);
            hn::StoreU(hn::NearestInt(change), kI, &changes[i]);
        }
        for (int phase = -kLevelsPerKnot / 2; phase <= kLevelsPerKnot / 2; ++phase) {
            Count* row = &table_[middle() + phase * 2 * rowLength_];
            for (int knot = -knots_.count; knot < knots_.count; ++knot) {
                const int level = knot * kLevelsPerKnot - phase;
                row[knot] = Count(weights[std::abs(level)]);
                row[rowLength_ + knot] = Count(level < 0 ? -changes[-level] : changes[level]);
            }
        }
    }

    /// Finds where each pixel's weights start in the table, and the value from which its change counts.
    void locate(int y) {
        const float* values = job_.guide.at(job_.channel, job_.tile.left, y);
        const Knots knots = knots_;
        const VF perLevel = splat(1 / (kLevelsPerKnot * knots.perUnit)),
                 rowStep = splat(float(2 * rowLength_));
        const VF rounder = splat(kRounder), start = splat(kRounder + float(middle() + knots.first));
        std::int32_t* HWY_RESTRICT offsets = offsets_.data();
        float* HWY_RESTRICT row = row_.data();
        for (std::ptrdiff_t x = 0, width = width_; x < width; x += kLanes) {
            const VF value = load(values + x), clampedValue = knots.clamped(value);
            const VF position = clampedValue * splat(knots.perUnit), knot = hn::Round(position);
            const VF exact = (position - knot) * splat(kLevelsPerKnot), phase = hn::Round(exact);
            hn::StoreU(hn::BitCast(kI, hn::MulAdd(phase, rowStep, start - knot)) - hn::BitCast(kI, rounder),
                       kI, offsets + x);
            store(hn::MulAdd(phase - exact, perLevel, value), row + x);
        }
    }

    /// One step of a horizontal sum. Within each block of 128 bits, it adds the upper half of `a` to its
    /// lower half, does the same for `b`, and interleaves the two results by `Unit`s.
    template <class Unit>
    static HWY_INLINE VI fold(VI a, VI b) {
#if HWY_TARGET == HWY_SCALAR
        return a + b;  // Never reached with one lane, but it must compile.
#else
        const hn::Repartition<Unit, decltype(kI)> units;
        return hn::BitCast(kI, hn::InterleaveLower(units, hn::BitCast(units, a), hn::BitCast(units, b))) +
               hn::BitCast(kI, hn::InterleaveUpper(units, hn::BitCast(units, a), hn::BitCast(units, b)));
#endif
    }

    /// Sums the 128-bit blocks of a vector, and stores the result at `to` or adds it to what is there.
    /// Shuffles between blocks are slow on some processors, so they come last, when least data is left.
    template <class Tag>
    static HWY_INLINE void storeBlocksAdded(Tag tag, hn::Vec<Tag> sums, bool accumulates, std::int32_t* to) {
        if constexpr (hn::MaxLanes(Tag()) <= 4) {
            hn::StoreU(accumulates ? sums + hn::LoadU(tag, to) : sums, tag, to);
        } else {
            const hn::Half<Tag> half;
            storeBlocksAdded(half, LowerHalf(half, sums) + UpperHalf(half, sums), accumulates, to);
        }
    }

    /// Takes both dot products for every pixel of the row, over `kVectors` vectors of knots from `knot` on,
    /// and accumulates them in `totals_` and `changes_`.
    template <int kVectors, template <int> class Windows, class From>
    HWY_NOINLINE void sweep(const From& from, int knot) {
        Windows<kVectors> windows(from, knot);
        const Count* weights = &table_[knot];
        const Count* changes = weights + rowLength_;
        const auto dot = [](const VS(&counts)[kVectors], const Count* factors) HWY_ATTR {
            VI even = hn::Zero(kI), odd = even;
#pragma GCC unroll 4
            for (int v = 0; v < kVectors; ++v) {
                even = hn::ReorderWidenMulAccumulate(kI, counts[v], hn::LoadU(kS, factors + v * kCountLanes),
                                                     even, odd);
            }
            return hn::RearrangeToOddPlusEven(even, odd);
        };
        constexpr int kRun = std::min(kLanes, 4);  // Pixels that share one reduction.
        const std::int32_t* offsets = offsets_.data();
        std::int32_t *totalsOut = totals_.data(), *changesOut = changes_.data();
        for (std::ptrdiff_t x = 0, width = width_; x < width; x += kRun) {
            VI total[kRun], change[kRun];
#pragma GCC unroll 4
            for (int i = 0; i < kRun; ++i) {
                VS counts[kVectors];
                windows.next(counts, x + i);
                total[i] = dot(counts, weights + offsets[x + i]);
                change[i] = dot(counts, changes + offsets[x + i]);
                if (i % 2 == 0) continue;
                total[i / 2] = fold<std::int32_t>(total[i - 1], total[i]);
                change[i / 2] = fold<std::int32_t>(change[i - 1], change[i]);
            }
            if constexpr (kRun == 4) {
                total[0] = fold<std::int64_t>(total[0], total[1]);
                change[0] = fold<std::int64_t>(change[0], change[1]);
            }
            storeBlocksAdded(kI, total[0], knot > 0, totalsOut + x);
            storeBlocksAdded(kI, change[0], knot > 0, changesOut + x);
        }
    }

    /// Adds change / total to each pixel, and emits the row. A pixel whose total is 0 keeps its value.
    void divide(int y) {
        const float* values = job_.guide.at(job_.channel, job_.tile.left, y);
        const std::int32_t *totals = totals_.data(), *changes = changes_.data();
        float* HWY_RESTRICT row = row_.data();
        const VF unit = splat(changeUnit_);
        for (int x = 0, width = width_; x < width; x += kLanes) {
            const VF total = hn::ConvertTo(kF, hn::LoadU(kI, totals + x));
            const VF change = hn::ConvertTo(kF, hn::LoadU(kI, changes + x)) / total;
            store(hn::IfThenElse(total > hn::Zero(kF), hn::MulAdd(change, unit, load(row + x)),
                                 load(values + x)),
                  row + x);
        }
        job_.emit(job_.channel, y, row);
    }

    const TileJob& job_;
    Knots knots_;
    int rowLength_, width_;
    /// The greatest weight times distance, at any distance that knots can span. The table stores it as
    /// kFullCount.
    float changeUnit_ = 0;
    std::vector<Count> table_;
    std::vector<std::int32_t> offsets_, totals_, changes_;
    std::vector<float> row_;
};

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
