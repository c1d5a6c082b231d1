// The sparse norm filter for a 3 x 3 window, which most drafts use. At this size it is quickest to take the
// sum as written; from a radius of 2, histograms are faster.

#include <vector>

#include "core/base/parallel.h"
#include "core/filter/tile_job.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/filter/direct_kernel.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/image/vector_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

/// Filters one tile. Weights are symmetric (w_ij = w_ji), so each pair's is computed once, at the pixel that
/// comes first in raster order, and held in a ring buffer of rows until the other pixel has used it.
class DirectFilter {
public:
    explicit DirectFilter(const TileJob& job)
        : job_(job),
          inputArea_(job.tile.grown(kRadius) & job.guide.frame().rect()),
          length_(divideUp(job.tile.width(), kPad) * kPad + 4 * kPad),
          memory_(zeros<float>(std::size_t(length_) * (2 * kRing + kPairs * (kRadius + 1) + 1))) {}

    void run() {
        for (int y = job_.tile.top - 2 * kRadius; y < job_.tile.bottom; ++y) {
            throwIfStopped(job_.options.stop);
            readRow(y + kRadius);
            if (y >= job_.tile.top - kRadius) weighRow(y);
            if (y >= job_.tile.top) sumRow(y);
        }
    }

private:
    /// kRing is the number of rows in the ring of values and in that of masses. kPairs is the number of
    /// neighbours that follow a pixel in raster order; `dx` and `dy` give their offsets.
    static constexpr int kRadius = 1, kPad = Image::kSlack, kSide = 2 * kRadius + 1, kRing = kSide,
                         kPairs = kSide * kSide / 2;
    static constexpr int dx(int pair) { return (pair + kRadius + 1) % kSide - kRadius; }
    static constexpr int dy(int pair) { return (pair + kRadius + 1) / kSide; }

    /// `memory_` holds padded rows: the rings of values, masses and weights, and then one row of output.
    float* row(int index) const { return &memory_[std::size_t(index) * length_ + 2 * kPad]; }
    float* values(int y) const { return row((y + kRing) % kRing); }
    float* masses(int y) const { return row(kRing + (y + kRing) % kRing); }
    float* weights(int pair, int y) const {
        return row(2 * kRing + (y + kRadius + 1) % (kRadius + 1) * kPairs + pair);
    }

    /// Copies the values and masses of row `y` into the ring. Beyond the picture's edge the mass is 0.
    void readRow(int y) const {
        const int first = inputArea_.left - job_.tile.left, count = inputArea_.width();
        if (y < inputArea_.top || y >= inputArea_.bottom)
            return void(std::fill_n(masses(y) + first, count, 0.F));
        std::copy_n(job_.guide.at(job_.channel, inputArea_.left, y), count, values(y) + first);
        job_.options.mass
            ? std::copy_n(job_.options.mass->at(0, inputArea_.left, y), count, masses(y) + first)
            : std::fill_n(masses(y) + first, count, 1.F);
        prefetchRow(job_.guide, job_.channel, inputArea_, y + 1);
    }

    /// Computes the weight between each pixel of row `y` and each neighbour that follows it.
    void weighRow(int y) const {
        const VF perThreshold = splat(1 / job_.options.threshold);
        const float exponent = job_.options.p - 2;
        const float* here = values(y);
        for (int pair = 0; pair < kPairs; ++pair) {
            const float* there = values(y + dy(pair)) + dx(pair);
            float* out = weights(pair, y);
            for (int x = -kPad, end = job_.tile.width() + kRadius; x < end; x += kLanes) {
                store(
                    roughPower(hn::Max(hn::AbsDiff(load(here + x), load(there + x)) * perThreshold, splat(1)),
                               exponent),
                    out + x);
            }
        }
    }

    /// Makes row `y` of the output: each pixel plus the weighted mean of its neighbours' differences from it.
    void sumRow(int y) const {
        prefetchRow(job_.output, job_.channel, job_.tile, y);
        const float *value[kSide], *mass[kSide], *weight[kRadius + 1];
        for (int j = 0; j < kSide; ++j) {
            value[j] = values(y + j - kRadius);
            mass[j] = masses(y + j - kRadius);
            if (j <= kRadius) weight[j] = weights(0, y - j);
        }
        float* out = row(2 * kRing + kPairs * (kRadius + 1));
        const std::ptrdiff_t length = length_;
        for (int x = 0, width = job_.tile.width(); x < width; x += kLanes) {
            const VF centre = load(value[kRadius] + x);
            VF total = load(mass[kRadius] + x), change = hn::Zero(kF);
            const auto add = [&](const float* pairWeight, int u, int v) HWY_ATTR {
                const VF share = load(pairWeight) * load(mass[kRadius + v] + x + u);
                total = total + share;
                change = hn::MulAdd(share, load(value[kRadius + v] + x + u) - centre, change);
            };
#pragma GCC unroll 12
            for (int pair = 0; pair < kPairs; ++pair) {
                add(weight[0] + pair * length + x, dx(pair), dy(pair));
                add(weight[dy(pair)] + pair * length + x - dx(pair), -dx(pair), -dy(pair));
            }
            store(centre + hn::IfThenElseZero(total > hn::Zero(kF), change / total), out + x);
        }
        job_.emit(job_.channel, y, out);
    }

    const TileJob& job_;
    /// The pixels that the tile's windows cover.
    Rect inputArea_;
    int length_;
    hwy::AlignedFreeUniquePtr<float[]> memory_;
};

}  // namespace

void runDirectly(const TileJob& job) {
    DirectFilter(job).run();
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(runDirectly);

void filterDirectly(const TileJob& job) {
    HWY_DYNAMIC_DISPATCH(runDirectly)(job);
}

}  // namespace edgewise
#endif
