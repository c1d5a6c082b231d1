// The self-guided filter for the smallest boxes, where it is quickest to take the sum as written.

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

/// w_ij for a difference. A float's bits are nearly its logarithm to base 2, so a power is one
/// multiplication of them. The weight is up to a tenth off, but a mean of near values hardly feels that.
class RoughWeight {
public:
    explicit RoughWeight(const FilterOptions& options)
        : exponent_(options.p - 2),
          // The bits fall short of the logarithm by this much on average.
          offset_(0x1p23F *
                  (127 - kShortfall - exponent_ * (127 - kShortfall + std::log2(options.threshold)))) {}

    HWY_INLINE VF operator()(VF difference) const {
        const VF bits = hn::ConvertTo(kF, hn::BitCast(kI, hn::Abs(difference)));
        // Counted in units of 2^8 and added to 2^23, the weight's bits are the fraction of a float. Shifting
        // them into place is quicker than a conversion.
        const VF weight = hn::MulAdd(bits, splat(exponent_ / 256), splat(offset_ / 256 + 0x1p23F));
        const VF atMostOne = hn::Min(weight, splat(127 * 0x1p15F + 0x1p23F));
        return hn::BitCast(kF, hn::ShiftLeft<8>(hn::BitCast(kI, atMostOne)));
    }

private:
    static constexpr float kShortfall = 0.057F;
    float exponent_, offset_;
};

template <int kRadius>
HWY_INLINE void filterTile(const TileJob& job) {
    constexpr int kSide = 2 * kRadius + 1, kPad = Image::kSlack;
    const Rect tile = job.tile, area = tile.grown(kRadius) & job.guide.frame().rect();
    const std::ptrdiff_t length = std::ptrdiff_t(divideUp(tile.width(), kPad) + 2) * kPad;
    // Ring buffers of the window's rows, with room on both sides. Beyond the picture's edge the mass is 0.
    const auto values = zeros<float>(kSide * length), masses = zeros<float>(kSide * length),
               out = zeros<float>(length);
    const RoughWeight weightOf(job.options);
    for (int y = tile.top - 2 * kRadius; y < tile.bottom; ++y) {
        throwIfStopped(job.options.stop);
        const int entering = y + kRadius;
        const std::ptrdiff_t slot = (entering + kSide) % kSide * length + kPad + area.left - tile.left;
        const bool exists = entering >= area.top && entering < area.bottom;
        if (exists) std::copy_n(job.guide.at(job.channel, area.left, entering), area.width(), &values[slot]);
        exists&& job.options.mass
            ? std::copy_n(job.options.mass->at(0, area.left, entering), area.width(), &masses[slot])
            : std::fill_n(&masses[slot], area.width(), float(exists));
        prefetchRow(job.guide, job.channel, area, entering + 1);
        if (y < tile.top) continue;

        prefetchRow(job.output, job.channel, tile, y);
        std::ptrdiff_t rows[kSide];
        for (int v = 0; v < kSide; ++v) rows[v] = (y + v - kRadius + kSide) % kSide * length + kPad;
        for (int x = 0; x < tile.width(); x += kLanes) {
            const VF centre = load(&values[rows[kRadius] + x]);
            VF total = load(&masses[rows[kRadius] + x]), change = hn::Zero(kF);
#pragma GCC unroll 25
            for (int k = 0; k < kSide * kSide; ++k) {
                if (k == kSide * kSide / 2) continue;
                const std::ptrdiff_t at = rows[k / kSide] + x + k % kSide - kRadius;
                const VF difference = load(&values[at]) - centre,
                         weight = weightOf(difference) * load(&masses[at]);
                total = total + weight;
                change = hn::MulAdd(weight, difference, change);
            }
            store(centre + hn::IfThenElseZero(total > hn::Zero(kF), change / total), &out[x]);
        }
        job.emit(job.channel, y, out.get());
    }
}

}  // namespace

void runDirectly(const TileJob& job) {
    job.options.radius == 1 ? filterTile<1>(job) : filterTile<2>(job);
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
