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

constexpr int kGroup = Image::kSlack;  // Knots come in whole groups.
constexpr int kTonesPerKnot = 2;       // On a curve.
constexpr int kFloatsPerKnot = 2 * kTonesPerKnot;

/// `depth` floats for each knot from `first`, for each cell of one row.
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

class GridFilter {
public:
    explicit GridFilter(const TileJob& job)
        : job_(job),
          grid_(job),
          knotsPerUnit_(1 / levelSpacing(job.options.threshold)),
          places_(2 * std::size_t(grid_.pixels.width() + kLanes)),
          pairs_(places_.size()),
          samples_(2 * places_.size()) {
        for (int x = job.tile.left; x < job.tile.right + kLanes; ++x) {
            columns_.push_back(std::min(grid_.nodeBefore(x), grid_.nodes.right - 2) - grid_.nodes.left);
            across_.push_back(grid_.partAfterNode(x));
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
            for (; y < job_.tile.bottom && grid_.nodeBefore(y) < node; ++y) readRow(y, curves[0], curves[1]);
        }
    }

private:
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
                       &places_[x]);
            const VF whole = mass ? load(mass + x) : splat(1);
            hn::StoreInterleaved2(whole - (place - below) * whole, (place - below) * whole, kF,
                                  &pairs_[2 * std::size_t(x)]);
        }
        // Neighbours mostly hit the same knots, and each addition would wait for the last; so cells take
        // turns.
        float* HWY_RESTRICT counts = counts_.data.data();
        const std::int32_t* HWY_RESTRICT places = places_.data();
        const float* HWY_RESTRICT pairs = pairs_.data();
        const std::size_t spacing = grid_.spacing;
        constexpr hn::CappedTag<float, 2> kTwo;
        for (std::size_t phase = 0; phase < spacing; ++phase) {
#pragma GCC unroll 4
            for (std::size_t x = phase; x < std::size_t(width); x += spacing) {
                for (std::size_t i = 0; i < 2; i += hn::MaxLanes(kTwo)) {
                    float* knots = counts + places[x] + i;
                    hn::StoreU(hn::LoadU(kTwo, knots) + hn::LoadU(kTwo, pairs + 2 * x + i), kTwo, knots);
                }
            }
        }
    }

    /// A knot's share in the denominator and the numerator at each tone within `knots` of it. The numerator
    /// is that of the change in tone.
    const float* shares(int knots) {
        if (knots > shareReach_) {
            shareReach_ = 2 * knots;
            shares_.clear();
            for (int tone = -shareReach_ * kTonesPerKnot; tone < shareReach_ * kTonesPerKnot + kGroup;
                 ++tone) {
                const float change = float(-tone) / kTonesPerKnot / knotsPerUnit_;
                const float weight = sparseNormWeight(change, job_.options.p, job_.options.threshold);
                shares_.insert(shares_.end(), {weight, weight * change});
            }
        }
        return &shares_[std::size_t(shareReach_) * kFloatsPerKnot];
    }

    void makeCurves(int nodeRow, CellRow& curves) {
        const int first = std::ranges::min_element(rows_, {}, &CellRow::first)->first;
        int end = first;
        for (const CellRow& row : rows_) end = std::max(end, row.first + row.knots);
        window_.reset(first, end - first, grid_.nodes.width());
        for (int i = 0; i < std::ssize(rows_); ++i) {
            const float tap = grid_.taps[std::abs(grid_.cells.top + firstRow_ + i - nodeRow)];
            for (int node = 0; node < grid_.nodes.width(); ++node)
                addScaled(window_.cell(node) + rows_[i].first - first, rows_[i].cell(node), tap,
                          rows_[i].knots);
        }

        curves.depth = kFloatsPerKnot;
        curves.reset(first, window_.knots + kGroup, grid_.nodes.width());
        const float* share = shares(curves.knots);
        for (int node = 0; node < grid_.nodes.width(); ++node) {
            const float* counts = window_.cell(node);
            int low = 0, high = window_.knots;
            while (low < high && counts[low] == 0) ++low;
            while (low < high && counts[high - 1] == 0) --high;
            for (int i = low * kFloatsPerKnot; i < high * kFloatsPerKnot + 2; i += 2 * kLanes) {
                VF a = hn::Zero(kF), b = a;
                for (int k = low; k < high; ++k) {
                    a = hn::MulAdd(splat(counts[k]), load(share + i - k * kFloatsPerKnot), a);
                    b = hn::MulAdd(splat(counts[k]), load(share + i - k * kFloatsPerKnot + kLanes), b);
                }
                store(a, curves.cell(node) + i);
                store(b, curves.cell(node) + i + kLanes);
            }
        }
    }

    /// Where each pixel's two tones stand in the curve of the node to its left.
    void locate(const CellRow& curves, const float* values, std::int32_t* places) const {
        const VI firstTone = splatInt(curves.first * kTonesPerKnot),
                 lastTone = splatInt(curves.knots * kTonesPerKnot - 2), stride = splatInt(curves.stride());
        for (int x = 0, width = job_.tile.width(); x < width; x += kLanes) {
            const VI tone =
                hn::ConvertTo(kI, hn::Floor(position(load(values + x)) * splat(kTonesPerKnot))) - firstTone;
            hn::StoreU(hn::LoadU(kI, &columns_[x]) * stride +
                           hn::ShiftLeft<1>(hn::Clamp(tone, splatInt(0), lastTone)),
                       kI, places + x);
        }
    }

    /// Blends the four floats at each pixel's place over its four nodes. A node beyond the grid's edge has a
    /// window too, so the edge needs no special case.
    void gather(const CellRow& above, const CellRow& below, float down) {
        constexpr hn::CappedTag<float, 4> kFour;
        const std::int32_t *upperPlaces = places_.data(), *lowerPlaces = upperPlaces + places_.size() / 2;
        const float *upper = above.data.data(), *lower = below.data.data(), *across = across_.data();
        const std::ptrdiff_t upperStride = above.stride(), lowerStride = below.stride();
        float* HWY_RESTRICT out = samples_.data();
        const auto mix = [](auto from, auto to, auto part)
                             HWY_ATTR { return hn::MulAdd(to - from, part, from); };
        const auto downwards = hn::Set(kFour, down);
        for (std::ptrdiff_t x = 0, width = job_.tile.width(); x < width; ++x) {
            for (std::size_t i = 0; i < 4; i += hn::MaxLanes(kFour)) {
                const float *top = upper + upperPlaces[x] + i, *bottom = lower + lowerPlaces[x] + i;
                hn::StoreU(mix(mix(hn::LoadU(kFour, top), hn::LoadU(kFour, bottom), downwards),
                               mix(hn::LoadU(kFour, top + upperStride),
                                   hn::LoadU(kFour, bottom + lowerStride), downwards),
                               hn::Set(kFour, across[x])),
                           kFour, out + 4 * x + i);
            }
        }
    }

    void readRow(int y, const CellRow& above, const CellRow& below) {
        const float* values = job_.guide.at(job_.channel, job_.tile.left, y);
        const float* ahead =
            job_.guide.at(job_.channel, job_.tile.left, std::min(y + 1, job_.tile.bottom - 1));
        const float* target = job_.output.at(job_.channel, job_.tile.left, y);
        locate(above, values, places_.data());
        locate(below, values, &places_[places_.size() / 2]);
        gather(above, below, grid_.partAfterNode(y));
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
    std::vector<std::int32_t> columns_, places_;
    std::vector<float> across_, pairs_, samples_, shares_;
    int shareReach_ = 0, firstRow_ = 0;
    CellRow counts_, window_;
    std::deque<CellRow> rows_;  ///< Summed across, for the rows of cells under the present window.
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
