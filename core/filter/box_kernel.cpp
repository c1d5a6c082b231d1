// The self-guided filter with a box window. The values are the guide, so one histogram gives both numerator
// and denominator, and the result is I + change / total. A column of 32 knots is one cache line.

#include "core/filter/tile_job.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/filter/box_kernel.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/filter/sliding_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

/// A split pixel is one word: the pair of counts from `splitRow`, and above this bit the lower knot's index.
constexpr int kKnotShift = 22;

/// Adds a row of split pixels to their columns' histograms, or subtracts it if kSign is -1.
template <int kSign>
HWY_NOINLINE void countIntoColumns(const std::int32_t* splits, std::ptrdiff_t width, std::int16_t* column,
                                   std::ptrdiff_t stride) {
#pragma GCC unroll 8
    for (std::ptrdiff_t x = 0; x < width; ++x, column += stride) {
        const auto split = std::uint32_t(splits[x]);
        addPair(column + (split >> kKnotShift), kSign * (split & ((1U << kKnotShift) - 1)));
    }
}

}  // namespace

void runBox(const TileJob& job) {
    SlidingHistograms<std::int16_t, 2> window(job);
    const Rect tile = job.tile, area = window.inputArea;
    const Knots knots = window.knots;
    const int radius = job.options.radius, side = 2 * radius + 1;
    // What one pixel counts for: as much as lets a whole window's counts fit.
    const int full = std::min(kLevelsPerKnot, int(kFullCount / job.windowArea()));
    // A ring buffer holds the split pixels of the window's rows, to subtract each row when it leaves.
    const std::size_t ringStride = area.width() + kLanes;
    std::vector<std::int32_t> ring(side * ringStride);
    const auto splitsOf = [&](int y) { return &ring[y % side * ringStride]; };
    std::vector<float> row(window.width);

    for (int y = tile.top, entered = area.top; y < tile.bottom; ++y) {
        throwIfStopped(job.options.stop);
        for (; entered < std::min(y + radius + 1, area.bottom); ++entered) {
            std::int32_t* splits = splitsOf(entered);
            splitRow({job, area, entered}, knots, full, [=](std::ptrdiff_t x, VF knot, VI pair) HWY_ATTR {
                const VI index = hn::BitCast(kI, knot + splat(kRounder - float(knots.first)));
                hn::StoreU(hn::Or(pair, hn::ShiftLeft<kKnotShift>(index)), kI, splits + x);
            });
            countIntoColumns<1>(splits, area.width(), window.columns(), knots.count);
        }
        prefetchRow(job.output, job.channel, tile, y);
        window.sumRow(job.centres().at(job.channel, tile.left, y), row.data());
        window.addChanges(job.guide.at(job.channel, tile.left, y), row.data());
        job.emit(job.channel, y, row.data());
        if (y - radius >= area.top)
            countIntoColumns<-1>(splitsOf(y - radius), area.width(), window.columns(), knots.count);
    }
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(runBox);

void filterInBox(const TileJob& job) {
    HWY_DYNAMIC_DISPATCH(runBox)(job);
}

}  // namespace edgewise
#endif
