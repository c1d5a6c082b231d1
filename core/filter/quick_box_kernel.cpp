// The quick kernel for box windows: the sliding histograms of histogram_kernel.cpp in 16 bits. A column of 32
// knots is then one cache line, and one instruction weighs and adds twice as many knots.

#include "core/base/parallel.h"
#include "core/filter/grid.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/filter/quick_box_kernel.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/filter/quick_sums_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

/// A histogram for each column, from `radius` left of the tile.
struct BoxColumns {
    Count* counts;
    std::ptrdiff_t stride;
    int radius;
};

/// Yields the histogram of each pixel's box along a row, by adding one column and dropping another. It is the
/// `Windows` of QuickSums::makeRow.
template <int kVectors>
class BoxWindows {
public:
    HWY_INLINE BoxWindows(BoxColumns columns, int knot)
        : leaving_(columns.counts + knot), entering_(leaving_), stride_(columns.stride) {
        for (VS& counts : counts_) counts = hn::Zero(kS);
        for (int x = 0; x < 2 * columns.radius; ++x, entering_ += stride_) {
            for (int v = 0; v < kVectors; ++v)
                counts_[v] = counts_[v] + hn::Load(kS, entering_ + v * kCountLanes);
        }
    }

    HWY_INLINE void next(VS (&counts)[kVectors], std::ptrdiff_t) {
#pragma GCC unroll 4
        for (int v = 0; v < kVectors; ++v) {
            counts[v] = counts_[v] + hn::Load(kS, entering_ + v * kCountLanes);
            counts_[v] = counts[v] - hn::Load(kS, leaving_ + v * kCountLanes);
        }
        entering_ += stride_;
        leaving_ += stride_;
    }

private:
    VS counts_[kVectors];
    const Count* leaving_;
    const Count* entering_;
    std::ptrdiff_t stride_;
};

/// Adds a row of pixels to their columns' histograms, or subtracts it if kSign is -1.
template <int kSign>
HWY_NOINLINE void countIntoColumns(const SplitMass* splits, std::ptrdiff_t width, Count* column,
                                   std::ptrdiff_t stride) {
#pragma GCC unroll 8
    for (std::ptrdiff_t x = 0; x < width; ++x, column += stride) splits[x].addTo<kSign>(column);
}

}  // namespace

void runQuickBox(const TileJob& job) {
    const Rect tile = job.tile, inputArea = tile.grown(job.options.radius) & job.guide.frame().rect();
    const int radius = job.options.radius, side = 2 * radius + 1;
    const Size frame = job.guide.frame();
    // What one pixel counts for: as much as lets a whole window's counts fit in a Count.
    const int mass =
        std::min(kLevelsPerKnot, kFullCount / (std::min(side, frame.width) * std::min(side, frame.height)));
    const Knots knots(job, inputArea);
    QuickSums sums(job, knots);

    const auto counts = zeros<Count>(std::size_t(sums.width() + side) * knots.count);
    const BoxColumns columns{counts.get(), knots.count, radius};
    Count* const firstInPicture = columns.counts + (inputArea.left - tile.left + radius) * columns.stride;
    // A ring buffer holds the split masses of the window's rows, to subtract each row when it leaves.
    const std::size_t ringStride = inputArea.width() + kLanes;
    std::vector<SplitMass> ring(side * ringStride);
    const auto splitsOf = [&](int y) { return &ring[y % side * ringStride]; };

    for (int y = tile.top, entered = inputArea.top; y < tile.bottom; ++y) {
        throwIfStopped(job.options.stop);
        for (; entered < std::min(y + radius + 1, inputArea.bottom); ++entered) {
            splitRow(job, knots, inputArea, entered, mass, splitsOf(entered));
            countIntoColumns<1>(splitsOf(entered), inputArea.width(), firstInPicture, columns.stride);
        }
        sums.makeRow<BoxWindows>(y, columns);
        if (y - radius >= inputArea.top)
            countIntoColumns<-1>(splitsOf(y - radius), inputArea.width(), firstInPicture, columns.stride);
    }
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(runQuickBox);

void filterQuickBox(const TileJob& job) {
    HWY_DYNAMIC_DISPATCH(runQuickBox)(job);
}

}  // namespace edgewise
#endif
