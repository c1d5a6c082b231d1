// A wide window's histogram changes slowly from pixel to pixel, so it is kept only on a coarse grid, as in
// the bilateral grid of Chen, Paris and Durand. Each pixel is counted once, into its cell. The cells are
// summed under the window, which may then have any profile, and each sum is turned into curves: the filter's
// numerator and denominator for every tone. A pixel reads its result off the four curves around it.
//
// The grid is anchored at the picture's origin and every sum runs in a fixed order, in which knots that a
// tile does not reach would only add zeros: that is why tiling cannot change a bit of the result.

#include <array>
#include <bit>
#include <deque>
#include <vector>

#include "core/base/parallel.h"
#include "core/filter/grid.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/filter/grid_kernel.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/image/vector_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

/// Ranges of knots start and end at multiples of this, so that they fill whole vectors on every target.
constexpr int kGroup = Image::kSlack;
/// How many tones a curve samples from one knot to the next.
constexpr int kTonesPerKnot = 2;
/// A curve holds a denominator and a numerator for each tone.
constexpr int kFloatsPerKnot = 2 * kTonesPerKnot;

/// A histogram or a curve for each cell or node of one row of the grid. Each has `depth` floats for each of
/// the `knots` knots that start at `first`.
struct CellRow {
    int first = 0, knots = 0, depth = 1;
    std::vector<float> data;

    void reset(int firstKnot, int count, int cells) {
        first = firstKnot;
        knots = count;
        data.assign(std::size_t(cells) * stride() + kGroup, 0);
    }
    int stride() const { return knots * depth; }
    float* cell(int index) { return &data[std::size_t(index) * stride()]; }
};

HWY_INLINE void addScaled(float* to, const float* from, float factor, int count) {
    for (int i = 0; i < count; i += kLanes)
        store(hn::MulAdd(load(from + i), splat(factor), load(to + i)), to + i);
}

/// Filters one tile, a row of nodes at a time from the top.
class GridFilter {
public:
    explicit GridFilter(const TileJob& job)
        : job_(job),
          grid_(job),
          knotsPerUnit_(1 / levelSpacing(job.options.threshold)),
          offsets_(2 * std::size_t(grid_.pixels.width() + kLanes)),
          pairs_(offsets_.size()),
          samples_(2 * offsets_.size()) {
        for (int x = job.tile.left; x < job.tile.right + kLanes; ++x) {
            columns_.push_back(std::min(grid_.nodeBefore(x), grid_.nodes.right - 2) - grid_.nodes.left);
            fractionsX_.push_back(grid_.fractionAfterNode(x));
        }
    }

    void run() {
        std::array<CellRow, 2> curves;
        for (int node = grid_.nodes.top, y = job_.tile.top, counted = grid_.cells.top;
             node < grid_.nodes.bottom; ++node) {
            for (; counted < std::min(node + grid_.reach + 1, grid_.cells.bottom); ++counted)
                countRow(counted);
            for (; firstRow_ + grid_.cells.top < node - grid_.reach; ++firstRow_) rows_.pop_front();
            std::swap(curves[0], curves[1]);
            makeCurves(node, curves[1]);
            for (; y < job_.tile.bottom && grid_.nodeBefore(y) < node; ++y) makeRow(y, curves[0], curves[1]);
        }
    }

private:
    /// A value's position in knots, counted from the value 0 and clamped to the slabs that exist.
    HWY_INLINE VF position(VF value) const {
        return hn::Clamp(value * splat(knotsPerUnit_), splat(kLowestSlab * (kKnotsInSlab - 1)),
                         splat((kHighestSlab + 1) * (kKnotsInSlab - 1)));
    }

    /// Counts one row of cells, and sums it across under the window.
    void countRow(int cellRow) {
        throwIfStopped(job_.options.stop);
        const Rect part = grid_.cellRow(cellRow);
        const auto [low, high] = rangeOf(job_.guide, job_.channel, part);
        const auto groupOf = [&](float value, int more) {
            return int(std::floor((hn::GetLane(position(splat(value))) + float(more)) / kGroup));
        };
        counts_.reset(groupOf(low, 0) * kGroup, (groupOf(high, 1) + 1 - groupOf(low, 0)) * kGroup,
                      grid_.cells.width());
        for (int y = part.top; y < part.bottom; ++y) countPixels(y);

        CellRow& sums = rows_.emplace_back();
        sums.reset(counts_.first, counts_.knots, grid_.nodes.width());
        for (int node = grid_.nodes.left; node < grid_.nodes.right; ++node) {
            const int from = std::max(node - grid_.reach, grid_.cells.left),
                      to = std::min(node + grid_.reach + 1, grid_.cells.right);
            for (int k = 0; k < sums.knots; k += kLanes) {
                VF sum = hn::Zero(kF);
                for (int cell = from; cell < to; ++cell)
                    sum = hn::MulAdd(load(counts_.cell(cell - grid_.cells.left) + k),
                                     splat(grid_.taps[std::abs(cell - node)]), sum);
                store(sum, sums.cell(node - grid_.nodes.left) + k);
            }
        }
    }

    /// Adds row `y` of the picture to the histograms of its cells, in `counts_`.
    void countPixels(int y) {
        const float* values = job_.guide.at(job_.channel, grid_.pixels.left, y);
        const float* mass = job_.options.mass ? job_.options.mass->at(0, grid_.pixels.left, y) : nullptr;
        const int width = grid_.pixels.width(), shift = std::countr_zero(unsigned(grid_.spacing));
        for (int x = 0; x < width; x += kLanes) {
            const VF place = position(load(values + x));
            const VF below = hn::Floor(place);
            const VI knot = hn::Clamp(hn::ConvertTo(kI, below) - splatInt(counts_.first), splatInt(0),
                                      splatInt(counts_.knots - 2));
            hn::StoreU(hn::ShiftRightSame(hn::Iota(kI, x), shift) * splatInt(counts_.knots) + knot, kI,
                       &offsets_[x]);
            const VF pixelMass = mass ? load(mass + x) : splat(1);
            hn::StoreInterleaved2(pixelMass - (place - below) * pixelMass, (place - below) * pixelMass, kF,
                                  &pairs_[2 * std::size_t(x)]);
        }
        // Neighbours mostly hit the same knots, and each addition would wait for the last. So the loop takes
        // one pixel from each cell in turn.
        float* HWY_RESTRICT counts = counts_.data.data();
        const std::int32_t* HWY_RESTRICT offsets = offsets_.data();
        const float* HWY_RESTRICT pairs = pairs_.data();
        const std::size_t spacing = grid_.spacing;
        constexpr hn::CappedTag<float, 2> kTwo;
        for (std::size_t phase = 0; phase < spacing; ++phase) {
#pragma GCC unroll 4
            for (std::size_t x = phase; x < std::size_t(width); x += spacing) {
                for (std::size_t i = 0; i < 2; i += hn::MaxLanes(kTwo)) {
                    float* knots = counts + offsets[x] + i;
                    hn::StoreU(hn::LoadU(kTwo, knots) + hn::LoadU(kTwo, pairs + 2 * x + i), kTwo, knots);
                }
            }
        }
    }

    /// A table of what one count at a knot adds to the denominator and the numerator, for each tone within
    /// `knots` of it. The numerator is that of the change in tone. The result points at the knot's own tone.
    const float* weightTable(int knots) {
        if (knots > tableReach_) {
            tableReach_ = 2 * knots;
            weightTable_.clear();
            for (int tone = -tableReach_ * kTonesPerKnot; tone < tableReach_ * kTonesPerKnot + kGroup;
                 ++tone) {
                const float change = float(-tone) / kTonesPerKnot / knotsPerUnit_;
                const float weight = sparseNormWeight(change, job_.options.p, job_.options.threshold);
                weightTable_.insert(weightTable_.end(), {weight, weight * change});
            }
        }
        return &weightTable_[std::size_t(tableReach_) * kFloatsPerKnot];
    }

    /// Sums `rows_` down under the window, and turns the histogram of each node in the row into its curves.
    void makeCurves(int nodeRow, CellRow& curves) {
        const int first = std::ranges::min_element(rows_, {}, &CellRow::first)->first;
        int end = first;
        for (const CellRow& row : rows_) end = std::max(end, row.first + row.knots);
        windowSums_.reset(first, end - first, grid_.nodes.width());
        for (int i = 0; i < std::ssize(rows_); ++i) {
            const float tap = grid_.taps[std::abs(grid_.cells.top + firstRow_ + i - nodeRow)];
            for (int node = 0; node < grid_.nodes.width(); ++node)
                addScaled(windowSums_.cell(node) + rows_[i].first - first, rows_[i].cell(node), tap,
                          rows_[i].knots);
        }

        curves.depth = kFloatsPerKnot;
        curves.reset(first, windowSums_.knots + kGroup, grid_.nodes.width());
        const float* table = weightTable(curves.knots);
        for (int node = 0; node < grid_.nodes.width(); ++node) {
            const float* counts = windowSums_.cell(node);
            int low = 0, high = windowSums_.knots;
            while (low < high && counts[low] == 0) ++low;
            while (low < high && counts[high - 1] == 0) --high;
            for (int i = low * kFloatsPerKnot; i < high * kFloatsPerKnot + 2; i += 2 * kLanes) {
                VF a = hn::Zero(kF), b = a;
                for (int k = low; k < high; ++k) {
                    a = hn::MulAdd(splat(counts[k]), load(table + i - k * kFloatsPerKnot), a);
                    b = hn::MulAdd(splat(counts[k]), load(table + i - k * kFloatsPerKnot + kLanes), b);
                }
                store(a, curves.cell(node) + i);
                store(b, curves.cell(node) + i + kLanes);
            }
        }
    }

    /// Finds each pixel's offset in `curves`: that of the two tones around its value, at the node to its
    /// left.
    void locate(const CellRow& curves, const float* values, std::int32_t* offsets) const {
        const VI firstTone = splatInt(curves.first * kTonesPerKnot),
                 lastTone = splatInt(curves.knots * kTonesPerKnot - 2), stride = splatInt(curves.stride());
        for (int x = 0, width = job_.tile.width(); x < width; x += kLanes) {
            const VI tone =
                hn::ConvertTo(kI, hn::Floor(position(load(values + x)) * splat(kTonesPerKnot))) - firstTone;
            hn::StoreU(hn::LoadU(kI, &columns_[x]) * stride +
                           hn::ShiftLeft<1>(hn::Clamp(tone, splatInt(0), lastTone)),
                       kI, offsets + x);
        }
    }

    /// Interpolates the four floats at each pixel's offset bilinearly between its four nodes, into
    /// `samples_`. A node beyond the picture's edge has a window too, so the edge needs no special case.
    void gather(const CellRow& above, const CellRow& below, float down) {
        constexpr hn::CappedTag<float, 4> kFour;
        const std::int32_t *upperOffsets = offsets_.data(),
                           *lowerOffsets = upperOffsets + offsets_.size() / 2;
        const float *upper = above.data.data(), *lower = below.data.data(), *fractionsX = fractionsX_.data();
        const std::ptrdiff_t upperStride = above.stride(), lowerStride = below.stride();
        float* HWY_RESTRICT out = samples_.data();
        const auto mix = [](auto from, auto to, auto part)
                             HWY_ATTR { return hn::MulAdd(to - from, part, from); };
        const auto downwards = hn::Set(kFour, down);
        for (std::ptrdiff_t x = 0, width = job_.tile.width(); x < width; ++x) {
            for (std::size_t i = 0; i < 4; i += hn::MaxLanes(kFour)) {
                const float *top = upper + upperOffsets[x] + i, *bottom = lower + lowerOffsets[x] + i;
                hn::StoreU(mix(mix(hn::LoadU(kFour, top), hn::LoadU(kFour, bottom), downwards),
                               mix(hn::LoadU(kFour, top + upperStride),
                                   hn::LoadU(kFour, bottom + lowerStride), downwards),
                               hn::Set(kFour, fractionsX[x])),
                           kFour, out + 4 * x + i);
            }
        }
    }

    /// Makes row `y` of the output from the curves of the nodes above and below it.
    void makeRow(int y, const CellRow& above, const CellRow& below) {
        const float* values = job_.guide.at(job_.channel, job_.tile.left, y);
        const float* ahead =
            job_.guide.at(job_.channel, job_.tile.left, std::min(y + 1, job_.tile.bottom - 1));
        const float* target = job_.output.at(job_.channel, job_.tile.left, y);
        locate(above, values, offsets_.data());
        locate(below, values, &offsets_[offsets_.size() / 2]);
        gather(above, below, grid_.fractionAfterNode(y));
        for (int x = 0, width = job_.tile.width(); x < width; x += kLanes) {
            __builtin_prefetch(ahead + x);
            __builtin_prefetch(target + x);
            VF lowTotal, lowChange, highTotal, highChange;
            hn::LoadInterleaved4(kF, &samples_[4 * std::size_t(x)], lowTotal, lowChange, highTotal,
                                 highChange);
            const VF value = load(values + x);
            const VF tone = position(value) * splat(kTonesPerKnot);
            const VF part = tone - hn::Floor(tone);
            const VF total = hn::MulAdd(part, highTotal - lowTotal, lowTotal);
            store(value + hn::IfThenElseZero(total > hn::Zero(kF),
                                             hn::MulAdd(part, highChange - lowChange, lowChange) / total),
                  &pairs_[x]);
        }
        job_.emit(job_.channel, y, pairs_.data());
    }

    const TileJob& job_;
    Grid grid_;
    float knotsPerUnit_;
    /// For each column of the tile, `columns_` holds the node to its left. `offsets_` is scratch for one row.
    std::vector<std::int32_t> columns_, offsets_;
    /// `fractionsX_` holds how far each column lies towards the next node. `pairs_` holds each pixel's two
    /// counts while counting, and later a row of output.
    std::vector<float> fractionsX_, pairs_, samples_, weightTable_;
    int tableReach_ = 0, firstRow_ = 0;
    /// The histograms of one row of cells, and of the windows at one row of nodes.
    CellRow counts_, windowSums_;
    /// The rows of cells under the present window, summed across. They start at cells.top + `firstRow_`.
    std::deque<CellRow> rows_;
};

}  // namespace

void runOnGrid(const TileJob& job) {
    GridFilter(job).run();
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(runOnGrid);

void filterOnGrid(const TileJob& job) {
    HWY_DYNAMIC_DISPATCH(runOnGrid)(job);
}

}  // namespace edgewise
#endif
