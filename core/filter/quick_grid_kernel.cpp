// The quick kernel for wide windows. As in grid_kernel.cpp, cells are summed under the window at each node.
// Here the node also divides, so that it holds one response curve: what the filter would add to a pixel of
// each tone. That curve is far smoother than its numerator and denominator, so one value a knot is enough.

#include "core/base/parallel.h"
#include "core/filter/grid.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/filter/quick_grid_kernel.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/filter/quick_nodes_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using Floats = hwy::AlignedFreeUniquePtr<float[]>;

/// Filters one tile, a row of nodes at a time from the top.
class CurveFilter {
public:
    explicit CurveFilter(const TileJob& job)
        : job_(job),
          grid_(job),
          knots_(job, grid_.pixels),
          width_(divideUp(job.tile.width(), Image::kSlack) * Image::kSlack),
          tones_(divideUp(knots_.count, kRun) * kRun),
          responses_(zeros<float>(std::size_t(grid_.nodes.width()) * tones_)),
          offsets_(width_),
          row_(width_) {
        for (int x = job.tile.left; x < job.tile.left + width_; ++x) {
            const int node = std::min(grid_.nodeBefore(x), grid_.nodes.right - 2) - grid_.nodes.left;
            columns_.push_back(2 * node * tones_);
            fractionsX_.push_back(grid_.fractionAfterNode(x));
        }
        for (int distance = tones_; distance > -tones_; --distance) {
            const float change = float(distance) / knots_.perUnit;
            weights_.push_back(sparseNormWeight(change, job.options.p, job.options.threshold));
            changes_.push_back(weights_.back() * change);
        }
    }

    void run() {
        NodeHistograms histograms(job_, grid_, knots_, grid_.taps);
        const std::size_t length = 2 * std::size_t(grid_.nodes.width()) * tones_;
        Floats above = zeros<float>(length), below = zeros<float>(length);
        for (int node = grid_.nodes.top, y = job_.tile.top; node < grid_.nodes.bottom; ++node) {
            std::swap(above, below);
            makeCurves(histograms.row(node), below.get());
            for (; y < job_.tile.bottom && grid_.nodeBefore(y) < node; ++y)
                makeRow(y, above.get(), below.get());
        }
    }

private:
    static constexpr int kVectors = std::min(4, 32 / kLanes), kRun = kVectors * kLanes;

    /// Turns a row of nodes' histograms into `curves`, which interleaves, knot by knot, each node's response
    /// with that of the node to its right.
    HWY_NOINLINE void makeCurves(const float* histograms, float* HWY_RESTRICT curves) const {
        for (int node = 0; node < grid_.nodes.width(); ++node)
            makeResponse(histograms + std::ptrdiff_t(node) * knots_.count,
                         &responses_[std::size_t(node) * tones_]);
        const float* HWY_RESTRICT responses = responses_.get();
        for (std::ptrdiff_t i = 0, tones = tones_, end = (grid_.nodes.width() - 1) * tones; i < end; ++i) {
            curves[2 * i] = responses[i];
            curves[2 * i + 1] = responses[i + tones];
        }
    }

    /// Computes one node's response curve from its histogram.
    HWY_INLINE void makeResponse(const float* counts, float* response) const {
        int low = 0, high = knots_.count;
        while (low < high && counts[low] == 0) ++low;
        while (low < high && counts[high - 1] == 0) --high;
        for (int tone = 0; tone < tones_; tone += kRun) {
            // Only pixels in the window read its curve, so tones beyond the window's range are skipped, and a
            // bright spot elsewhere in the tile costs nothing. With a mass, a pixel may be missing from the
            // counts.
            if (!job_.options.mass && (tone > high || tone + kRun < low)) continue;
            VF totals[kVectors], changes[kVectors];
            for (int v = 0; v < kVectors; ++v) totals[v] = changes[v] = hn::Zero(kF);
            for (int k = low; k < high; ++k) {
                for (int v = 0, i = tones_ + tone - k; v < kVectors; ++v, i += kLanes) {
                    totals[v] = hn::MulAdd(splat(counts[k]), load(&weights_[i]), totals[v]);
                    changes[v] = hn::MulAdd(splat(counts[k]), load(&changes_[i]), changes[v]);
                }
            }
            for (int v = 0; v < kVectors; ++v)
                store(hn::IfThenElseZero(totals[v] > hn::Zero(kF), changes[v] / totals[v]),
                      response + tone + v * kLanes);
        }
    }

    /// Makes row `y` of the output from the curves of the nodes above and below it.
    HWY_NOINLINE void makeRow(int y, const float* above, const float* below) {
        const float* values = job_.guide.at(job_.channel, job_.tile.left, y);
        const float* ahead =
            job_.guide.at(job_.channel, job_.tile.left, std::min(y + 1, job_.tile.bottom - 1));
        const float* target = job_.output.at(job_.channel, job_.tile.left, y);
        std::int32_t* HWY_RESTRICT offsets = offsets_.data();
        float* HWY_RESTRICT row = row_.data();
        const float* fractionsX = fractionsX_.data();
        const std::int32_t* columns = columns_.data();
        const std::ptrdiff_t width = width_;

        // Find each pixel's offset in the curves, and how far it lies beyond that knot.
        const Knots knots = knots_;
        const VF fromFirst = splat(kRounder - 2 * float(knots.first));
        for (std::ptrdiff_t x = 0; x < width; x += kLanes) {
            const VF position = knots.clamped(load(values + x)) * splat(knots.perUnit),
                     knot = hn::Floor(position);
            const VI offset =
                hn::BitCast(kI, hn::MulAdd(knot, splat(2), fromFirst)) - hn::BitCast(kI, splat(kRounder));
            hn::StoreU(offset + hn::LoadU(kI, columns + x), kI, offsets + x);
            store(position - knot, row + x);
        }

        // The four floats at that offset are two knots of two nodes. Interpolate down, across, and then in
        // tone.
        constexpr hn::CappedTag<float, 4> kFour;
        constexpr int kPixels = int(hn::MaxLanes(kFour));
        const auto mix = [](auto from, auto to, auto part)
                             HWY_ATTR { return hn::MulAdd(to - from, part, from); };
        const auto down = hn::Set(kFour, grid_.fractionAfterNode(y));
        for (std::ptrdiff_t x = 0; x < width; x += kPixels) {
            __builtin_prefetch(ahead + x);
            __builtin_prefetch(target + x);
            HWY_ALIGN float corners[4 * kPixels];
#pragma GCC unroll 4
            for (int i = 0; i < 4 * kPixels; i += kPixels) {
                const std::ptrdiff_t offset = offsets[x + i / 4] + i % 4;
                hn::Store(mix(hn::LoadU(kFour, above + offset), hn::LoadU(kFour, below + offset), down),
                          kFour, corners + i);
            }
            hn::Vec<decltype(kFour)> lowLeft, lowRight, highLeft, highRight;
            hn::LoadInterleaved4(kFour, corners, lowLeft, lowRight, highLeft, highRight);
            const auto right = hn::LoadU(kFour, fractionsX + x);
            const auto change = mix(mix(lowLeft, lowRight, right), mix(highLeft, highRight, right),
                                    hn::LoadU(kFour, row + x));
            hn::StoreU(hn::LoadU(kFour, values + x) + change, kFour, row + x);
        }
        job_.emit(job_.channel, y, row);
    }

    const TileJob& job_;
    Grid grid_;
    Knots knots_;
    int width_, tones_;  ///< The tile's width and a curve's length, both rounded up to whole vectors.
    Floats responses_;
    /// The weight, and the weight times the difference, of a knot that lies `tones_` - index knots above a
    /// tone.
    std::vector<float> weights_, changes_;
    /// For each column of the tile, `columns_` holds where the curve of the node to its left starts, and
    /// `fractionsX_` how far it lies towards the next node.
    std::vector<std::int32_t> columns_, offsets_;
    std::vector<float> fractionsX_, row_;
};

}  // namespace

void runQuickGrid(const TileJob& job) {
    CurveFilter(job).run();
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(runQuickGrid);

void filterQuickGrid(const TileJob& job) {
    HWY_DYNAMIC_DISPATCH(runQuickGrid)(job);
}

}  // namespace edgewise
#endif
