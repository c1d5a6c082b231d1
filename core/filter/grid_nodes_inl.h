// The histograms at the nodes of the coarse grid. Included once for each target.
//
// As in the box kernel, the vector lanes hold knots, two to a 32-bit word. A row of the grid is one array of
// histograms. All sums are of integers, so their order does not matter.
#if defined(EDGEWISE_GRID_NODES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef EDGEWISE_GRID_NODES_INL_H
#undef EDGEWISE_GRID_NODES_INL_H
#else
#define EDGEWISE_GRID_NODES_INL_H
#endif

#include <bit>
#include <numeric>

#include "core/filter/grid.h"
#include "core/filter/knots_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

/// The grid's loops work on this many vectors at once, which is as many as the registers hold. A row of nodes
/// is a whole number of such groups.
constexpr int kGroup = kLanes == 16 ? 8 : 4;
/// The most that a cell's counts, or a sum of cells across, add up to. So two of them can be added in 15
/// bits. A node's come to twice as much, less a few for what the sums across were rounded up.
constexpr int kHalfCount = kFullCount / 2, kNodeCount = kFullCount - 4;

using Words = hwy::AlignedFreeUniquePtr<std::int32_t[]>;

constexpr std::int32_t wordOf(int low, int high) {
    return std::int32_t(std::uint32_t(high) << 16 | std::uint16_t(low));
}

/// The window's weights along one axis, in fixed point.
class FixedPointTaps {
public:
    /// `most` is the greatest sum that `taps` can give as they are. They are scaled to give `full` instead.
    FixedPointTaps(const std::vector<float>& taps, double most, int full) {
        const double gain = full / most;
        shift_ = std::min(int(std::log2(kFullCount / (gain * taps[0]))), 16);
        for (const float tap : taps) {
            const auto factor = int(std::ldexp(gain * tap, shift_));  // Rounded down, to stay within `full`.
            factors_.push_back({wordOf(factor, 0), wordOf(0, factor)});
        }
    }

    /// Sums `length` words of the arrays `at(tap)`, for taps on both sides of 0.
    template <class At>
    HWY_INLINE void sum(std::ptrdiff_t length, const At& at, std::int32_t* HWY_RESTRICT out) const {
        const int shift = shift_, reach = int(factors_.size()) - 1;
        const auto* factors = factors_.data();
        for (std::ptrdiff_t x = 0; x < length; x += std::ptrdiff_t(kGroup) * kLanes) {
            VI lows[kGroup], highs[kGroup];
            for (int i = 0; i < kGroup; ++i) lows[i] = highs[i] = splatInt(1 << shift >> 1);
            const auto add = [&](int i, int tap, VI counts) HWY_ATTR {
                lows[i] = lows[i] + dotOfHalves(counts, splatInt(factors[tap].first));
                highs[i] = highs[i] + dotOfHalves(counts, splatInt(factors[tap].second));
            };
            const auto words = [&](int i, int tap)
                                   HWY_ATTR { return hn::Load(kI, at(tap) + x + i * kLanes); };
            for (int i = 0; i < kGroup; ++i) add(i, 0, words(i, 0));
            for (int tap = 1; tap <= reach; ++tap) {
                for (int i = 0; i < kGroup; ++i) add(i, tap, words(i, -tap) + words(i, tap));
            }
            for (int i = 0; i < kGroup; ++i)
                hn::Store(hn::Or(hn::ShiftRightSame(lows[i], shift),
                                 hn::ShiftLeft<16>(hn::ShiftRightSame(highs[i], shift))),
                          kI, out + x + i * kLanes);
        }
    }

private:
    /// For each distance, the factor in the low half of one word and in the high half of another.
    std::vector<std::pair<std::int32_t, std::int32_t>> factors_;
    int shift_;
};

/// Yields the window's histogram at the nodes, a row of them at a time from the top.
class NodeHistograms {
public:
    /// A row holds `nodes` nodes, which may be more than the grid has.
    NodeHistograms(const TileJob& job, const Grid& grid, Knots knots, int nodes)
        : job_(job),
          grid_(grid),
          knots_(knots),
          words_(knots.count / 2),
          nodeRow_(nodes * words_),
          cellRows_(std::min(grid.spacing, job.guide.frame().height)),
          full_(std::min(kLevelsPerKnot, kHalfCount * grid.sampling / (grid.spacing * grid.spacing))),
          across_(grid.taps,
                  full_ * cellRows_ *
                      samplesUnderWindow(grid.spacing / grid.sampling,
                                         divideUp(job.guide.frame().width, grid.sampling)),
                  kHalfCount),
          down_(grid.taps,
                kHalfCount * samplesUnderWindow(grid.spacing, job.guide.frame().height) / cellRows_,
                kNodeCount),
          ringRows_(std::min(2 * grid.reach + 1, grid.cells.height())),
          nextRow_(grid.cells.top),
          offsets_(grid.pixels.width() + kLanes),
          splits_(offsets_.size()),
          samples_(2 * offsets_.size()),
          cells_(zeros<std::int32_t>((nodes + 2 * grid.reach) * words_)),
          ring_(zeros<std::int32_t>((ringRows_ + 1) * nodeRow_)),
          window_(2 * grid.reach + 1) {}

    /// Moves on to a later row of nodes.
    void advanceTo(int node) {
        for (; nextRow_ < std::min(node + grid_.reach + 1, grid_.cells.bottom); ++nextRow_) {
            count(nextRow_);
            sumAcross(&ring_[nextRow_ % ringRows_ * nodeRow_]);
        }
        for (int i = 0, row = node - grid_.reach; i < std::ssize(window_); ++i, ++row) {
            const bool exists = row >= grid_.cells.top && row < grid_.cells.bottom;
            window_[i] = &ring_[(exists ? row % ringRows_ : ringRows_) * nodeRow_];
        }
    }

    /// Writes the histograms of that row.
    HWY_NOINLINE void sumDown(std::int32_t* out) const {
        down_.sum(
            nodeRow_, [rows = &window_[grid_.reach]](int tap) { return rows[tap]; }, out);
    }

private:
    /// Along one axis, the greatest sum of the window's weights on a picture with so many samples.
    double samplesUnderWindow(int perCell, int inPicture) const {
        const std::vector<float>& taps = grid_.taps;
        return std::min<double>(perCell * (2 * std::accumulate(taps.begin(), taps.end(), 0.) - taps[0]),
                                float(inPicture) * taps[0]);
    }

    /// Every fourth pixel of a row. The first changes from row to row with the golden ratio, so that a thin
    /// line in any direction is counted evenly.
    HWY_INLINE CountedRow sampled(CountedRow row) {
        const std::ptrdiff_t first = std::uint32_t(row.y) * 0x9e3779b9U >> 30, length = std::ssize(offsets_);
        row.count = (row.count - first + 3) / 4;
        row.left /= 4;
        const auto gather = [&](const float* from, float* HWY_RESTRICT to) HWY_ATTR {
            for (std::ptrdiff_t x = 0; x < row.count; ++x) to[x] = from[4 * x + first];
            return to;
        };
        row.values = gather(row.values, samples_.data());
        if (row.masses) row.masses = gather(row.masses, &samples_[length]);
        return row;
    }

    /// Counts one row of cells into `cells_`.
    HWY_NOINLINE void count(int row) {
        throwIfStopped(job_.options.stop);
        const Rect part = grid_.cellRow(row);
        const std::ptrdiff_t spacing = grid_.spacing / grid_.sampling;
        const int shift = std::countr_zero(std::size_t(spacing));
        std::int32_t* HWY_RESTRICT offsets = offsets_.data();
        std::int32_t* HWY_RESTRICT splits = splits_.data();
        auto* HWY_RESTRICT counts = reinterpret_cast<std::int16_t*>(cells_.get());
        const int origin = (grid_.reach + grid_.cells.left - grid_.nodes.left) * knots_.count - knots_.first;
        const VF perCell = splat(1 / float(spacing)), length = splat(float(knots_.count));
        for (int y = part.top; y < part.bottom; ++y) {
            prefetchRow(job_.guide, job_.channel, grid_.pixels, y + 1);
            const CountedRow pixels =
                grid_.sampling == 1 ? CountedRow(job_, part, y) : sampled({job_, part, y});
            VF cell = hn::Iota(kF, 0) * perCell;
            splitRow(pixels, knots_, full_, [&](std::ptrdiff_t x, VF knot, VI pair) HWY_ATTR {
                hn::StoreU(wholeNumbers(hn::MulAdd(hn::Floor(cell), length, knot)) + splatInt(origin), kI,
                           offsets + x);
                hn::StoreU(pair, kI, splits + x);
                cell = hn::MulAdd(splat(kLanes), perCell, cell);
            });
            // Neighbours mostly hit the same knot, and each addition would wait for the last. So the loop
            // takes one pixel from each cell in turn.
            for (int phase = 0; phase < spacing; ++phase) {
                const std::ptrdiff_t cells = (pixels.count - phase + spacing - 1) >> shift;
#pragma GCC unroll 8
                for (std::ptrdiff_t i = 0, x = phase; i < cells; ++i, x += spacing)
                    addPair(counts + offsets[x], splits[x]);
            }
        }
    }

    /// Sums `cells_` horizontally under the window, and sets them back to zero.
    HWY_NOINLINE void sumAcross(std::int32_t* out) {
        const std::ptrdiff_t stride = words_, margin = grid_.reach * stride;
        across_.sum(
            nodeRow_, [=, first = &cells_[margin]](int tap) { return first + tap * stride; }, out);
        std::fill_n(cells_.get(), nodeRow_ + 2 * margin, 0);
    }

    const TileJob& job_;
    const Grid& grid_;
    Knots knots_;
    std::ptrdiff_t words_, nodeRow_;  ///< The words in a histogram, and in a row of nodes.
    int cellRows_;                    ///< The most rows of pixels in a cell.
    int full_;                        ///< What one pixel counts for.
    FixedPointTaps across_, down_;
    int ringRows_, nextRow_;
    /// For each pixel of the row being counted, its place in `cells_` and its two counts.
    std::vector<std::int32_t> offsets_, splits_;
    std::vector<float> samples_;  ///< The storage behind `sampled`.
    /// One row of cells; and a ring of such rows that are summed across. Its last row stays zero, and stands
    /// for those beyond the picture.
    Words cells_, ring_;
    std::vector<const std::int32_t*> window_;  ///< The rows of the ring under the present window.
};

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
