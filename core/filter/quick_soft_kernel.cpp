// The quick kernel for small soft windows, in 16 bits. As in grid_kernel.cpp, each pixel is counted once into
// its cell, and the cells are summed under the window. But these cells are too small to be worth a curve
// each: a pixel interpolates the histograms themselves.

#include <bit>
#include <numeric>
#include <utility>

#include "core/base/parallel.h"
#include "core/filter/grid.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/filter/quick_soft_kernel.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/filter/quick_nodes_inl.h"
#include "core/filter/quick_sums_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

/// The histograms of the nodes along one row of pixels: the first, and the difference from each to the next.
/// Both are divided by twice the spacing. A step is then the change over half a pixel, and interpolating
/// between nodes needs only exact additions.
struct NodeSteps {
    const Count *first, *steps;
    std::ptrdiff_t stride;
    int spacing;
    int phase;  ///< How many pixels lie between the first node and the tile.
};

/// Yields each pixel's histogram along a row, by linear interpolation between nodes. It is the `Windows` of
/// QuickSums::makeRow.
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

    /// Steps half a pixel to the centre of pixel `x`, yields the histogram there, and steps another half.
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

/// Converts a factor from 0 to 1 to the fixed point that `scaled` takes.
Count fixedPoint(float factor) {
    return Count(std::lround(factor * kFullCount));
}

/// The taps in fixed point, scaled up for precision. The gain of each pass (the sum of its taps) is limited
/// to kMostGain, so that the next pass can still add two counts without overflow.
std::vector<Count> fixedTaps(const std::vector<float>& taps) {
    constexpr float kMostGain = 1.85F;
    const float sum = 2 * std::accumulate(taps.begin(), taps.end(), 0.F) - taps[0];
    const float gain = std::min(kMostGain / sum, 1 / taps[0]);
    std::vector<Count> fixed(taps.size());
    std::ranges::transform(taps, fixed.begin(), [&](float tap) { return fixedPoint(tap * gain); });
    return fixed;
}

/// Filters one tile, a row of nodes at a time from the top.
class SoftFilter {
public:
    explicit SoftFilter(const TileJob& job)
        : job_(job),
          grid_(job),
          knots_(job, grid_.pixels),
          sums_(job, knots_),
          stride_(knots_.count),
          length_(grid_.nodes.width() * stride_),
          steps_(zeros<Count>(length_ + Image::kSlack * stride_)) {}

    void run() {
        NodeHistograms histograms(job_, grid_, knots_, fixedTaps(grid_.taps));
        const Count* below = nullptr;
        for (int node = grid_.nodes.top, y = job_.tile.top; node < grid_.nodes.bottom; ++node) {
            const Count* above = std::exchange(below, histograms.row(node));
            for (; y < job_.tile.bottom && grid_.nodeBefore(y) < node; ++y) makeRow(y, above, below);
        }
    }

private:
    /// Interpolates the histograms of the nodes above and below to row `y`, and makes that row of the output.
    HWY_NOINLINE void makeRow(int y, const Count* above, const Count* below) {
        const float part = grid_.fractionAfterNode(y), scale = 0.5F / float(grid_.spacing);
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
    std::ptrdiff_t stride_, length_;            ///< How many counts a node has, and a row of nodes.
    hwy::AlignedFreeUniquePtr<Count[]> steps_;  ///< The storage behind NodeSteps.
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
