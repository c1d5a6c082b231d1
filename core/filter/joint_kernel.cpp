// The joint filter. Its denominator is the total of a histogram of mass, and each numerator that of a
// histogram of mass times value. They are made one after another, so that each histogram stays in the L1
// cache.

#include <limits>

#include "core/filter/tile_job.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/filter/joint_kernel.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/filter/sliding_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

/// Filters one tile with histograms of `Count`.
template <class Count, int kSums = 1>
class JointFilter {
public:
    explicit JointFilter(const TileJob& job)
        : job_(job),
          window_(job),
          area_(window_.inputArea),
          full_(float(std::min<std::int64_t>(std::numeric_limits<Count>::max() / job.windowArea(), 1 << 21))),
          offsets_(area_.width() + kLanes),
          pairs_(2 * offsets_.size()),
          denominators_(job.tile, job.guide.frame(), 1),
          row_(window_.width) {}

    void run() {
        const int channels = job_.values.channels();
        const VF perTotal = splat(1 / (full_ * kFullCount));
        const bool divides = job_.form == TileJob::Form::Joint;
        slideDown(-1, [&](int y) HWY_ATTR {
            float* out = denominators_.row(0, y).data();
            for (int x = 0; x < window_.width; x += kLanes) store(window_.total(x) * perTotal, out + x);
            if (!divides) job_.emit(channels, y, out);
        });
        for (int c = 0; c < channels; ++c) {
            slideDown(c, [&](int y) HWY_ATTR {
                const float *input = job_.values.at(c, job_.tile.left, y),
                            *denominators = denominators_.row(0, y).data();
                for (int x = 0; x < window_.width; x += kLanes) {
                    const VF sum = window_.total(x) * (perTotal * splat(job_.range)),
                             denominator = load(denominators + x);
                    store(divides
                              ? hn::IfThenElse(denominator > hn::Zero(kF), sum / denominator, load(input + x))
                              : sum,
                          &row_[x]);
                }
                job_.emit(c, y, row_.data());
            });
        }
    }

    /// The self-guided form needs only the histogram of mass, and both its sums.
    void runSelfGuided() {
        slideDown(-1, [&](int y) HWY_ATTR {
            window_.addChanges(job_.guide.at(job_.channel, job_.tile.left, y), row_.data());
            job_.emit(job_.channel, y, row_.data());
        });
    }

private:
    /// Takes the totals of one channel, or of the mass for -1, and calls `finishRow(y)` after each row's.
    template <class FinishRow>
    HWY_INLINE void slideDown(int channel, const FinishRow& finishRow) {
        const int radius = job_.options.radius;
        std::fill_n(window_.columns(), std::size_t(area_.width()) * window_.knots.count, 0);
        for (int y = job_.tile.top, entered = area_.top; y < job_.tile.bottom; ++y) {
            throwIfStopped(job_.options.stop);
            for (; entered < std::min(y + radius + 1, area_.bottom); ++entered) count(channel, entered, 1);
            if (channel >= 0) {
                prefetchRow(job_.values, channel, area_, entered);
                prefetchRow(job_.output, channel, job_.tile, y);
            }
            window_.sumRow(job_.centres().at(job_.channel, job_.tile.left, y),
                           kSums == 2 ? row_.data() : nullptr);
            finishRow(y);
            if (y - radius >= area_.top) count(channel, y - radius, -1);
        }
    }

    /// Adds row `y` to the columns' histograms, or subtracts it if `sign` is -1.
    HWY_NOINLINE void count(int channel, int y, float sign) {
        const float *guide = job_.guide.at(job_.channel, area_.left, y),
                    *values = channel < 0 ? nullptr : job_.values.at(channel, area_.left, y),
                    *masses = job_.options.mass ? job_.options.mass->at(0, area_.left, y) : nullptr;
        const Knots knots = window_.knots;
        const VF full = splat(full_), perRange = splat(1 / job_.range), signs = splat(sign);
        const std::ptrdiff_t width = area_.width(), left = area_.left, stride = knots.count;
        std::int32_t* HWY_RESTRICT offsets = offsets_.data();
        Count* HWY_RESTRICT pairs = pairs_.data();
        for (std::ptrdiff_t x = 0; x < width; x += kLanes) {
            const VF position = knots.position(load(guide + x)), below = hn::Floor(position);
            hn::StoreU(wholeNumbers(below - splat(float(knots.first))), kI, offsets + x);
            VF mass = masses ? load(masses + x) * full : full;
            if (values) mass = mass * clampedTo(load(values + x) * perRange, -1, 1);
            const VF dither = ditherAt(left + x, y);
            const VI both = wholeNumbers((mass + dither) * signs),
                     upper = wholeNumbers(hn::MulAdd(position - below, mass, dither) * signs);
            if constexpr (sizeof(Count) == 2) {
                hn::StoreU(hn::Or(hn::ShiftLeft<16>(upper), hn::And(both - upper, splatInt(0xffff))), kI,
                           reinterpret_cast<std::int32_t*>(pairs + 2 * x));
            } else {
                hn::StoreInterleaved2(both - upper, upper, kI, pairs + 2 * x);
            }
        }
        constexpr hn::CappedTag<Count, 2> kPair;
        Count* column = window_.columns();
#pragma GCC unroll 8
        for (std::ptrdiff_t x = 0; x < width; ++x, column += stride) {
            for (std::size_t i = 0; i < 2; i += hn::MaxLanes(kPair)) {
                Count* place = column + offsets[x] + i;
                hn::StoreU(hn::LoadU(kPair, place) + hn::LoadU(kPair, pairs + 2 * x + i), kPair, place);
            }
        }
    }

    const TileJob& job_;
    SlidingHistograms<Count, kSums> window_;
    Rect area_;
    float full_;  ///< What a mass of 1 counts for: as much as lets a whole window's counts fit.
    /// For each pixel of the row being counted, its lower knot and its two counts.
    std::vector<std::int32_t> offsets_;
    std::vector<Count> pairs_;
    Image denominators_;
    std::vector<float> row_;
};

}  // namespace

void runJoint(const TileJob& job) {
    // 16 bits serve while a value of 1 has this many counts, which leaves a rounding noise of about -60 dB.
    constexpr float kLeastCounts = 40;
    if (job.form == TileJob::Form::SelfGuided) return JointFilter<std::int32_t, 2>(job).runSelfGuided();
    const bool fitsShorts = !job.options.isFine &&
                            kFullCount >= kLeastCounts * std::max(job.range, 1.F) * float(job.windowArea());
    fitsShorts ? JointFilter<std::int16_t>(job).run() : JointFilter<std::int32_t>(job).run();
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(runJoint);

void filterJointly(const TileJob& job) {
    HWY_DYNAMIC_DISPATCH(runJoint)(job);
}

}  // namespace edgewise
#endif
