// Box windows in constant time a pixel, with the knots of a histogram in the vector lanes. Included once for
// each target.
//
// Each column keeps a histogram of the rows in the window, and the window's histogram h slides along the row
// by adding one column and dropping another, as Perreault and Hebert do for the median. A weight depends only
// on the neighbour's guide value, so the filter's sums are dot products of h, at the knots q:
//
//     total = sum_k h_k w(q_k - G)        change = sum_k h_k w(q_k - G) (q_k - G)
#if defined(EDGEWISE_SLIDING_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef EDGEWISE_SLIDING_INL_H
#undef EDGEWISE_SLIDING_INL_H
#else
#define EDGEWISE_SLIDING_INL_H
#endif

#include "core/filter/knots_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

/// The histograms of a tile's columns, and the sums that they give along a row. With `kSums` of 1 that is the
/// total alone, and with 2 the change too. `Count` has 16 bits, or 32 where those are too coarse.
template <class Count, int kSums>
class SlidingHistograms {
    static constexpr bool kIsShort = sizeof(Count) == 2;
    static constexpr int kLevels = kIsShort ? kLevelsPerKnot : 32;
    using Weight = std::conditional_t<kIsShort, std::int16_t, float>;
    using Sum = std::conditional_t<kIsShort, std::int32_t, float>;
    static constexpr hn::ScalableTag<Count> kCounts{};
    static constexpr hn::ScalableTag<Sum> kSumTag{};
    using Counts = hn::Vec<decltype(kCounts)>;
    using Sums = hn::Vec<decltype(kSumTag)>;
    static constexpr int kCountLanes = int(hn::MaxLanes(kCounts));
    /// The vectors of knots that one sweep takes: as many as stay in registers.
    static constexpr int kMostVectors = kIsShort ? 4 : std::min(4, 32 / kCountLanes);

public:
    explicit SlidingHistograms(const TileJob& job)
        : inputArea(job.tile.grown(job.options.radius) & job.guide.frame().rect()),
          // Sums of floats depend on their order, so there a knot must have the same lane in every tile.
          knots(Knots(job, inputArea).rounded(kIsShort ? 1 : kMostVectors * kCountLanes, kCountLanes)),
          width(divideUp(job.tile.width(), Image::kSlack) * Image::kSlack),
          radius_(std::min(job.options.radius, job.guide.frame().width)),
          firstColumn_(inputArea.left - job.tile.left + radius_),
          rowLength_(2 * knots.count),
          columns_(zeros<Count>(std::size_t(width + 2 * radius_ + 1) * knots.count)),
          table_(std::size_t(kLevels + 1) * kSums * rowLength_),
          offsets_(width),
          sums_(std::size_t(kSums) * width) {
        fillTable(job.options);
    }

    const Rect inputArea;  ///< The pixels that the tile's windows cover.
    const Knots knots;
    const int width;  ///< The tile's, rounded up to whole vectors.

    /// The histogram of the first column of `inputArea`. The others follow, `knots.count` apart.
    Count* columns() const { return &columns_[std::size_t(firstColumn_) * knots.count]; }

    /// Takes the sums for a row of pixels with these guide values. If `levels` is given, it receives the
    /// values from which the changes count: the same, rounded to the nearest level.
    void sumRow(const float* guide, float* levels = nullptr) {
        locate(guide, levels);
        for (int knot = 0; knot < knots.count; knot += kMostVectors * kCountLanes) {
            switch (std::min((knots.count - knot) / kCountLanes, kMostVectors)) {
                case 1: sweep<1>(knot); break;
                case 2: sweep<2>(knot); break;
                case 3: sweep<3>(knot); break;
                default: sweep<4>(knot);
            }
        }
    }

    /// The totals of a vector of pixels, from `x` on. A count with the weight 1 adds kFullCount.
    HWY_INLINE VF total(int x) const { return sumAt(x); }

    /// Turns the `levels` of `sumRow` into the self-guided result. Where a window has no mass, it is
    /// `values`.
    HWY_INLINE void addChanges(const float* values, float* levels) const {
        for (int x = 0; x < width; x += kLanes) {
            const VF sum = total(x), change = sumAt(width + x) * splat(knots.greatestChange);
            store(hn::IfThenElse(sum > hn::Zero(kF), load(levels + x) + change / sum, load(values + x)),
                  levels + x);
        }
    }

private:
    HWY_INLINE VF sumAt(int index) const {
        if constexpr (kIsShort) {
            return hn::ConvertTo(kF, hn::LoadU(kI, &sums_[index]));
        } else {
            return load(&sums_[index]);
        }
    }

    /// The index in `table_` of the weight for a difference of zero.
    int middle() const { return kLevels / 2 * kSums * rowLength_ + knots.count; }

    /// A weight depends only on a difference, so a row for each level between two knots, shifted, serves
    /// every pixel. Each has the weights, and then the same times the signed distance.
    void fillTable(const FilterOptions& options) {
        const float threshold = options.threshold, perLevel = 1 / (kLevels * knots.perUnit);
        const int levels = (knots.count + 1) * kLevels;
        std::vector<float> weights(levels + kLanes), changes(weights.size());
        for (int i = 0; i < levels; i += kLanes) {
            const VF distance = hn::Iota(kF, i) * splat(perLevel);
            const VF exact =
                power(hn::Max(distance * splat(1 / threshold), splat(1)), options.p - 2) * splat(kFullCount);
            const VF rounded = kIsShort ? hn::Round(exact) : exact;
            store(rounded, &weights[i]);
            // Where a pixel's own count may be missing, tiny weights can be all that there is. The result
            // stays a mean only if the change is made from the same rounded weight.
            const VF weight = options.mass || options.centres ? rounded : exact;
            const VF change = hn::Min(weight * distance * splat(1 / knots.greatestChange), splat(kFullCount));
            store(kIsShort ? hn::Round(change) : change, &changes[i]);
        }
        for (int phase = -kLevels / 2; phase <= kLevels / 2; ++phase) {
            Weight* row = &table_[middle() + phase * kSums * rowLength_];
            for (int knot = -knots.count; knot < knots.count; ++knot) {
                const int level = knot * kLevels - phase;
                row[knot] = Weight(weights[std::abs(level)]);
                if (kSums == 2)
                    row[rowLength_ + knot] = Weight(level < 0 ? -changes[-level] : changes[level]);
            }
        }
    }

    /// Finds where each pixel's weights start in the table.
    HWY_INLINE void locate(const float* guide, float* HWY_RESTRICT levels) {
        const Knots own = knots;
        const VF perLevel = splat(1 / (kLevels * own.perUnit)), rowStep = splat(float(kSums * rowLength_)),
                 start = splat(float(middle() + own.first));
        std::int32_t* HWY_RESTRICT offsets = offsets_.data();
        for (std::ptrdiff_t x = 0, end = width; x < end; x += kLanes) {
            const VF value = load(guide + x), position = own.position(value), knot = hn::Round(position);
            const VF exact = (position - knot) * splat(kLevels), phase = hn::Round(exact);
            hn::StoreU(wholeNumbers(hn::MulAdd(phase, rowStep, start - knot)), kI, offsets + x);
            if (levels) store(hn::MulAdd(phase - exact, perLevel, value), levels + x);
        }
    }

    template <int kVectors>
    static HWY_INLINE Sums dot(const Counts (&counts)[kVectors], const Weight* factors) {
        Sums even = hn::Zero(kSumTag), odd = even;
#pragma GCC unroll 4
        for (int v = 0; v < kVectors; ++v, factors += kCountLanes) {
            if constexpr (kIsShort) {
                even = hn::ReorderWidenMulAccumulate(kI, counts[v], hn::LoadU(kCounts, factors), even, odd);
            } else {
                even = hn::MulAdd(hn::ConvertTo(kF, counts[v]), load(factors), even);
            }
        }
        if constexpr (kIsShort) even = hn::RearrangeToOddPlusEven(even, odd);
        return even;
    }

    /// One step of a horizontal sum. Within each block of 128 bits, it adds the upper half of `a` to its
    /// lower half, does the same for `b`, and interleaves the two results by `Unit`s.
    template <class Unit>
    static HWY_INLINE Sums fold(Sums a, Sums b) {
        return interleaved<Unit, false>(a, b) + interleaved<Unit, true>(a, b);
    }

    /// Sums the 128-bit blocks of a vector, and stores the result at `to` or adds it to what is there.
    /// Shuffles between blocks are slow on some processors, so they come last, when least data is left.
    template <class Tag>
    static HWY_INLINE void storeBlocksAdded(Tag tag, hn::Vec<Tag> sums, bool accumulates, Sum* to) {
        if constexpr (hn::MaxLanes(Tag()) <= 4) {
            hn::StoreU(accumulates ? sums + hn::LoadU(tag, to) : sums, tag, to);
        } else {
            const hn::Half<Tag> half;
            storeBlocksAdded(half, LowerHalf(half, sums) + UpperHalf(half, sums), accumulates, to);
        }
    }

    /// Slides `kVectors` vectors of knots, from `knot` on, along the row, and accumulates their dot products.
    template <int kVectors>
    HWY_NOINLINE void sweep(int knot) {
        const std::ptrdiff_t stride = knots.count, rowLength = rowLength_, end = width;
        const Count *leaving = &columns_[knot], *entering = leaving;
        Counts window[kVectors];
        for (Counts& counts : window) counts = hn::Zero(kCounts);
        for (int x = 0; x < 2 * radius_; ++x, entering += stride) {
            for (int v = 0; v < kVectors; ++v)
                window[v] = window[v] + hn::Load(kCounts, entering + v * kCountLanes);
        }
        constexpr int kRun = std::min(kLanes, 4);  // Pixels that share one reduction.
        const Weight* weights = &table_[knot];
        const std::int32_t* offsets = offsets_.data();
        Sum* out = sums_.data();
        for (std::ptrdiff_t x = 0; x < end; x += kRun) {
            Sums sums[kSums][kRun];
#pragma GCC unroll 4
            for (int i = 0; i < kRun; ++i, entering += stride, leaving += stride) {
                Counts counts[kVectors];
#pragma GCC unroll 4
                for (int v = 0; v < kVectors; ++v) {
                    counts[v] = window[v] + hn::Load(kCounts, entering + v * kCountLanes);
                    window[v] = counts[v] - hn::Load(kCounts, leaving + v * kCountLanes);
                }
                for (int s = 0; s < kSums; ++s) {
                    sums[s][i] = dot(counts, weights + s * rowLength + offsets[x + i]);
                    if (i % 2 == 1) sums[s][i / 2] = fold<std::int32_t>(sums[s][i - 1], sums[s][i]);
                }
            }
            for (int s = 0; s < kSums; ++s) {
                if constexpr (kRun == 4) sums[s][0] = fold<std::int64_t>(sums[s][0], sums[s][1]);
                storeBlocksAdded(kSumTag, sums[s][0], knot > 0, out + s * end + x);
            }
        }
    }

    int radius_, firstColumn_, rowLength_;
    /// A histogram for each column, from `radius_` left of the tile.
    hwy::AlignedFreeUniquePtr<Count[]> columns_;
    std::vector<Weight> table_;
    std::vector<std::int32_t> offsets_;
    std::vector<Sum> sums_;  ///< A row of totals, and then one of changes.
};

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
