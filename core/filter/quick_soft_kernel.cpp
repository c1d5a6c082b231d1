// A small soft window, in 16 bits. As in grid_kernel.cpp, each pixel is counted once into its cell, and the
// cells are summed under the window. But these cells are too small to be worth a curve each: a pixel
// interpolates the histograms themselves.

#include <bit>
#include <numeric>

#include "core/base/parallel.h"
#include "core/filter/grid.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/filter/quick_soft_kernel.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/filter/quick_sums_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

/// The histograms of the nodes along one row of pixels: the first, and the difference from each to the next.
/// Twice the spacing times their counts fits, so sliding between them needs only exact additions.
struct NodeSteps {
    const Count *first, *steps;
    std::ptrdiff_t stride;
    int spacing;
    int phase;  ///< How many pixels lie between the first node and the tile.
};

template <int kVectors>
class SoftWindows {
public:
    HWY_INLINE SoftWindows(NodeSteps nodes, int knot)
        : steps_(nodes.steps + knot),
          stride_(nodes.stride),
          phase_(nodes.phase),
          shift_(std::countr_zero(unsigned(nodes.spacing))) {
        for (int v = 0; v < kVectors; ++v) {
            counts_[v] =
                hn::Load(kS, nodes.first + knot + v * kCountLanes) * hn::Set(kS, Count(2 * nodes.spacing)) +
                hn::Load(kS, steps_ + v * kCountLanes) * hn::Set(kS, Count(2 * nodes.phase));
        }
    }

    /// Half a pixel to its centre, and half a pixel beyond.
    HWY_INLINE void next(VS (&counts)[kVectors], std::ptrdiff_t x) {
        const Count* steps = steps_ + ((x + phase_) >> shift_) * stride_;
#pragma GCC unroll 4
        for (int v = 0; v < kVectors; ++v) {
            const VS step = hn::Load(kS, steps + v * kCountLanes);
            counts[v] = counts_[v] + step;
            counts_[v] = counts[v] + step;
        }
    }

private:
    VS counts_[kVectors];
    const Count* steps_;
    std::ptrdiff_t stride_, phase_;
    int shift_;
};

Count fixedPoint(float share) {
    return Count(std::lround(share * kFullCount));
}

HWY_INLINE VS scaled(VS counts, Count share) {
#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128
    // Highway 1.0.3's portable form rounds in another way.
    HWY_ALIGN Count lanes[kCountLanes];
    hn::Store(counts, kS, lanes);
    for (Count& lane : lanes) lane = Count((lane * share + (1 << 14)) >> 15);
    return hn::Load(kS, lanes);
#else
    return hn::MulFixedPoint15(counts, hn::Set(kS, share));
#endif
}

class SoftFilter {
public:
    explicit SoftFilter(const TileJob& job)
        : job_(job),
          grid_(job),
          knots_(job, grid_.pixels),
          sums_(job, knots_),
          stride_(knots_.count),
          length_(grid_.nodes.width() * stride_),
          side_(2 * grid_.reach + 1),
          cells_(job, grid_, knots_),
          across_(zeros<Count>((length_ + kRun) * side_)),
          windows_(zeros<Count>((length_ + kRun) * 2)),
          steps_(zeros<Count>(length_ + Image::kSlack * stride_)),
          rows_(side_) {
        // Each pass gains what it can, as long as two counts can still be added before the next.
        constexpr float kMostGain = 1.85F;
        const float sum = 2 * std::accumulate(grid_.taps.begin(), grid_.taps.end(), 0.F) - grid_.taps[0];
        const float gain = std::min(kMostGain / sum, 1 / grid_.taps[0]);
        for (const float tap : grid_.taps) taps_.push_back(fixedPoint(tap * gain));
    }

    void run() {
        const Rect nodes = grid_.nodes;
        for (int node = nodes.top, y = job_.tile.top, row = node - grid_.reach; node < nodes.bottom; ++node) {
            for (; row <= node + grid_.reach; ++row) sumAcross(row);
            for (int i = 0; i < side_; ++i) rows_[i] = across(node - grid_.reach + i);
            sumUnderWindow(window(node));
            for (; y < job_.tile.bottom && grid_.nodeBefore(y) < node; ++y)
                makeRow(y, window(node - 1), window(node));
        }
    }

private:
    static constexpr int kRun = CellCounts::kCountsAtOnce, kVectors = kRun / kCountLanes;

    Count* across(int row) const { return &across_[(row + side_) % side_ * (length_ + kRun)]; }
    Count* window(int node) const { return &windows_[(node & 1) * (length_ + kRun)]; }

    /// The taps, on `rows_`.
    HWY_NOINLINE void sumUnderWindow(Count* HWY_RESTRICT out) const {
        const Count* const* middle = &rows_[grid_.reach];
        const Count* taps = taps_.data();
        for (std::ptrdiff_t i = 0, reach = grid_.reach, length = length_; i < length; i += kRun) {
            const auto at = [&](std::ptrdiff_t k, int v)
                                HWY_ATTR { return hn::Load(kS, middle[k] + i + v * kCountLanes); };
            VS sums[kVectors];
            for (int v = 0; v < kVectors; ++v) sums[v] = scaled(at(0, v), taps[0]);
            for (std::ptrdiff_t k = 1; k <= reach; ++k) {
                for (int v = 0; v < kVectors; ++v) sums[v] = sums[v] + scaled(at(-k, v) + at(k, v), taps[k]);
            }
            for (int v = 0; v < kVectors; ++v) hn::Store(sums[v], kS, out + i + v * kCountLanes);
        }
    }

    HWY_NOINLINE void sumAcross(int row) {
        Count* const cells = cells_.count(row);
        // As if the cells were 16 pixels wide, so that rounding loses little.
        const int shift = 8 - 2 * std::countr_zero(unsigned(grid_.spacing));
        for (std::ptrdiff_t i = 0, length = cells_.length(); i < length; i += kCountLanes)
            hn::Store(hn::ShiftLeftSame(hn::Load(kS, cells + i), shift), kS, cells + i);
        for (int i = 0; i < side_; ++i) rows_[i] = cells + i * stride_;
        sumUnderWindow(across(row));
    }

    HWY_NOINLINE void makeRow(int y, const Count* above, const Count* below) {
        const float part = grid_.partAfterNode(y), scale = 0.5F / float(grid_.spacing);
        const Count upper = fixedPoint((1 - part) * scale), lower = fixedPoint(part * scale);
        const std::ptrdiff_t stride = stride_, length = length_;
        Count* HWY_RESTRICT steps = steps_.get();
        for (std::ptrdiff_t knot = 0; knot < stride; knot += kCountLanes) {
            VS last = hn::Zero(kS);
            for (std::ptrdiff_t i = knot; i < length; i += stride) {
                const VS node =
                    scaled(hn::Load(kS, above + i), upper) + scaled(hn::Load(kS, below + i), lower);
                hn::Store(node - last, kS, steps + i);
                last = node;
            }
        }
        const int phase = job_.tile.left - grid_.nodes.left * grid_.spacing - grid_.spacing / 2;
        sums_.makeRow<SoftWindows>(y, NodeSteps{steps, steps + stride, stride, grid_.spacing, phase});
    }

    const TileJob& job_;
    Grid grid_;
    Knots knots_;
    QuickSums sums_;
    std::ptrdiff_t stride_, length_;  ///< The counts of a node, and of a row of them.
    int side_;                        ///< Of the window, in cells.
    std::vector<Count> taps_;
    CellCounts cells_;
    /// A ring of rows of cells, summed across; the nodes above and below; the steps along a row between them.
    hwy::AlignedFreeUniquePtr<Count[]> across_, windows_, steps_;
    std::vector<const Count*> rows_;
};

}  // namespace

void runQuickSoft(const TileJob& job) {
    SoftFilter(job).run();
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(runQuickSoft);

void filterQuickSoft(const TileJob& job) {
    HWY_DYNAMIC_DISPATCH(runQuickSoft)(job);
}

}  // namespace edgewise
#endif
