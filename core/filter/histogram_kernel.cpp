// The filter in constant time a pixel, with histogram bins in the vector lanes.
//
// A weight depends only on the neighbour's guide value, so the sums over a window are dot products of
// the window's histogram with a row of weights. Each column keeps a histogram of the rows in the
// window, and the window's histogram slides along the row by adding one column and dropping another
// (as Perreault and Hebert do for the median). A pixel is split linearly between its two nearest knots.
//
// Knots come in slabs of 32, which fit in registers. Neighbouring slabs share a knot, so a pixel
// belongs to exactly one, and a tile sweeps only the slabs that its values reach. Counts are integers
// and an empty slab adds exactly zero: that is why tiling cannot change a bit of the result.

#include <limits>
#include <vector>

#include "core/base/parallel.h"
#include "core/filter/tile_job.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/filter/histogram_kernel.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/image/vector_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

constexpr int kKnots = kKnotsInSlab;
constexpr int kBins = kKnots - 1;
constexpr int kVectors = kKnots / kLanes;
/// A centre pixel's phase, its fractional position between two knots, is rounded to this many bits.
constexpr int kPhaseBits = 5;
constexpr int kPhases = 1 << kPhaseBits;

/// The slabs of knots that one tile's guide values reach, and the mapping from values to knots.
struct KnotRange {
    float knotsPerUnit;
    int firstSlab, slabs;

    int firstKnot() const { return firstSlab * kBins; }
    int bins() const { return slabs * kBins; }

    /// The position in knots, counted from the value 0 so that it is the same in every tile.
    HWY_INLINE VF position(VF guide) const {
        constexpr float kJustUnder = 1.F / 1024;
        return hn::Clamp(guide * splat(knotsPerUnit), splat(kLowestSlab * kBins),
                         splat((kHighestSlab + 1) * kBins - kJustUnder));
    }
    /// Counts a knot from this tile's first. The clamp guards memory against slack lanes and NaN.
    HWY_INLINE VI local(VI knot, int highest) const {
        return hn::Clamp(knot - splatInt(firstKnot()), splatInt(0), splatInt(highest));
    }
};

/// `inputArea` is the pixels that the tile's windows cover.
KnotRange knotRangeOf(const TileJob& job, Rect inputArea) {
    KnotRange knotRange{.knotsPerUnit = 1 / levelSpacing(job.options.threshold)};

    auto [low, high] = rangeOf(job.guide, job.channel, inputArea);
    if (job.options.centres) {
        const auto [lowest, highest] = rangeOf(*job.options.centres, job.channel, job.tile);
        low = std::min(low, lowest);
        high = std::max(high, highest);
    }
    const auto slabOf = [&](float value) HWY_ATTR {
        return int(std::floor((std::floor(hn::GetLane(knotRange.position(splat(value)))) + 0.5F) / kBins));
    };
    knotRange.firstSlab = slabOf(low);
    knotRange.slabs = slabOf(high) - knotRange.firstSlab + 1;
    return knotRange;
}

/// Weights for every distance from a centre pixel to a knot: a row for each phase, a column for each knot.
class WeightTable {
public:
    WeightTable(const KnotRange& knotRange, const FilterOptions& options)
        : knotRange_(knotRange),
          reach_(knotRange.bins()),
          rowLength_(2 * reach_ + 1),
          weights_(std::size_t(kPhases) * rowLength_) {
        std::vector<float> byDistance((reach_ + 1) * kPhases + kLanes);
        const VF thresholdsPerPhase = splat(1 / (kPhases * knotRange.knotsPerUnit * options.threshold));
        for (int i = 0; i < (reach_ + 1) * kPhases; i += kLanes) {
            const VF distance = hn::Max(hn::Iota(kF, i) * thresholdsPerPhase, splat(1));
            store(power(distance, options.p - 2), &byDistance[i]);
        }
        for (int phase = 0; phase < kPhases; ++phase) {
            for (int knot = -reach_; knot <= reach_; ++knot) {
                weights_[phase * rowLength_ + reach_ + knot] = byDistance[std::abs(knot * kPhases - phase)];
            }
        }
    }

    /// For each centre pixel, where its weights start in `slab()`.
    void locate(const float* guide, int count, std::int32_t* offsets) const {
        for (int x = 0; x < count; x += kLanes) {
            const VI fine = hn::NearestInt(knotRange_.position(load(guide + x)) * splat(kPhases));
            const VI knot = knotRange_.local(hn::ShiftRight<kPhaseBits>(fine), reach_);
            hn::StoreU(hn::And(fine, splatInt(kPhases - 1)) * splatInt(rowLength_) - knot, kI, offsets + x);
        }
    }
    const float* slab(int index) const { return &weights_[reach_ + index * kBins]; }

private:
    KnotRange knotRange_;
    int reach_, rowLength_;
    std::vector<float> weights_;
};

/// A histogram for each column of a tile and its margins. Histogram 0 sums mass; in the joint forms,
/// histogram 1 + c sums mass times the values of channel c.
class ColumnHistograms {
public:
    ColumnHistograms(const TileJob& job, const KnotRange& knotRange, Rect inputArea, int radius)
        : job_(job),
          knotRange_(knotRange),
          inputArea_(inputArea),
          histograms_(job.form == TileJob::Form::SelfGuided ? 1 : 1 + job.values.channels()),
          firstColumn_(inputArea.left - (job.tile.left - radius)),
          slabStride_((job.tile.width() + 2 * radius + kLanes) * kKnots),
          unit_(fullCount(job)),
          counts_(zeros<std::int32_t>(std::size_t(histograms_) * knotRange.slabs * slabStride_)),
          offsets_(inputArea.width() + kLanes),
          lower_(offsets_.size()),
          upper_(offsets_.size()),
          pairs_(2 * offsets_.size()) {}

    int histograms() const { return histograms_; }
    /// What a pixel of mass 1 counts for.
    float unit() const { return unit_; }
    /// The knots of one slab, column after column, starting `radius` left of the tile.
    std::int32_t* slab(int histogram, int index) const {
        return &counts_[(std::size_t(histogram) * knotRange_.slabs + index) * slabStride_];
    }

    /// Adds a row of the picture (sign 1) or takes it out again (sign -1).
    template <int kSign>
    void update(int y) {
        if (y < inputArea_.top || y >= inputArea_.bottom) return;
        split(y);
        scatter<kSign>(slab(0, 0));
        for (int h = 1; h < histograms_; ++h) {
            weigh(job_.values.at(h - 1, inputArea_.left, y));
            scatter<kSign>(slab(h, 0));
        }
    }

private:
    /// The count for a mass of 1: the most that lets the largest window's sum fit 31 bits, and a count fit a
    /// float exactly.
    static float fullCount(const TileJob& job) {
        const std::int64_t side = 2 * std::int64_t(job.options.radius) + 1;
        const Size frame = job.guide.frame();
        const std::int64_t area =
            std::min<std::int64_t>(side, frame.width) * std::min<std::int64_t>(side, frame.height);
        return float(std::min<std::int64_t>(std::numeric_limits<std::int32_t>::max() / area, 1 << 22));
    }

    /// Finds each pixel's lower knot, and divides its mass between that and the next.
    void split(int y) {
        const float* guide = job_.guide.at(job_.channel, inputArea_.left, y);
        const float* mass = job_.options.mass ? job_.options.mass->at(0, inputArea_.left, y) : nullptr;
        const KnotRange knotRange = knotRange_;
        const VI slabStep = splatInt(slabStride_ - kBins);
        VI column = hn::Iota(kI, firstColumn_) * splatInt(kKnots);
        for (int x = 0, width = inputArea_.width(); x < width; x += kLanes) {
            const VF position = knotRange.position(load(guide + x));
            const VF below = hn::Floor(position);
            const VI knot = knotRange.local(hn::ConvertTo(kI, below), knotRange.bins() - 1);
            const VI slab = hn::ConvertTo(kI, (hn::ConvertTo(kF, knot) + splat(0.5F)) * splat(1.F / kBins));
            hn::StoreU(slab * slabStep + knot + column, kI, &offsets_[x]);
            column = column + splatInt(kLanes * kKnots);

            const VF pixelMass = mass ? hn::Round(load(mass + x) * splat(unit_)) : splat(unit_);
            const VF upper = hn::Round((position - below) * pixelMass);
            if (histograms_ > 1) {
                store(pixelMass - upper, &lower_[x]);
                store(upper, &upper_[x]);
            }
            storePairs(pixelMass - upper, upper, x);
        }
    }

    /// Sets `pairs_` to each pixel's two masses from `split`, times its value scaled to [-1, 1].
    void weigh(const float* values) {
        const VF perRange = splat(1 / job_.range);
        for (int x = 0, width = inputArea_.width(); x < width; x += kLanes) {
            const VF value = hn::Clamp(load(values + x) * perRange, splat(-1), splat(1));
            storePairs(load(&lower_[x]) * value, load(&upper_[x]) * value, x);
        }
    }

    HWY_INLINE void storePairs(VF lower, VF upper, int x) {
        hn::StoreInterleaved2(hn::NearestInt(lower), hn::NearestInt(upper), kI, &pairs_[2 * std::size_t(x)]);
    }

    /// Adds each pixel's pair of counts to its column's histogram, or subtracts it if kSign is -1.
    template <int kSign>
    void scatter(std::int32_t* HWY_RESTRICT counts) const {
        const std::int32_t* HWY_RESTRICT offsets = offsets_.data();
        const std::int32_t* HWY_RESTRICT pairs = pairs_.data();
        const std::size_t width = inputArea_.width();
#pragma GCC unroll 4
        for (std::size_t x = 0; x < width; ++x) {
            std::int32_t* knots = counts + offsets[x];
            knots[0] += kSign * pairs[2 * x];
            knots[1] += kSign * pairs[2 * x + 1];
        }
    }

    const TileJob& job_;
    KnotRange knotRange_;
    Rect inputArea_;
    int histograms_, firstColumn_, slabStride_;
    float unit_;
    hwy::AlignedFreeUniquePtr<std::int32_t[]> counts_;
    /// For each pixel of the row being counted: the offset of its lower knot in a histogram, its mass at the
    /// lower and the upper knot, and the two counts to add there.
    std::vector<std::int32_t> offsets_;
    std::vector<float> lower_, upper_;
    std::vector<std::int32_t> pairs_;
};

/// The window's histogram of one slab, as it slides along a row.
template <bool kWithMoment>
class SlidingWindow {
public:
    /// Weighted counts, and the same times each knot's number in the slab.
    struct Sums {
        VF total, moment;
    };

    HWY_INLINE SlidingWindow(const std::int32_t* columns, int radius, const float* weights,
                             const std::int32_t* offsets)
        : leaving_(columns), entering_(columns), weights_(weights), offsets_(offsets) {
        for (VI& counts : counts_) counts = hn::Zero(kI);
        for (int x = 0; x < 2 * radius; ++x, entering_ += kKnots) {
            for (int v = 0; v < kVectors; ++v) counts_[v] = counts_[v] + hn::Load(kI, entering_ + v * kLanes);
        }
    }

    /// Slides on by `kPixels` pixels and returns their sums. For kLanes pixels, lane i holds the sums of
    /// pixel i. Adding neighbouring lanes of two vectors at a time shares one horizontal reduction among all
    /// of them.
    template <int kPixels>
    HWY_INLINE Sums advance() {
        if constexpr (kPixels == 1) {
            return step();
        } else {
            const Sums a = advance<kPixels / 2>();
            const Sums b = advance<kPixels / 2>();
            return {addPairs(a.total, b.total), kWithMoment ? addPairs(a.moment, b.moment) : a.moment};
        }
    }

private:
    /// Slides on by one pixel. Its sums are still spread over the lanes.
    HWY_INLINE Sums step() {
        const float* weights = weights_ + *offsets_++;
        Sums sums{hn::Zero(kF), hn::Zero(kF)};
#pragma GCC unroll 8
        for (int v = 0; v < kVectors; ++v) {
            const VI counts = counts_[v] + hn::Load(kI, entering_ + v * kLanes);
            counts_[v] = counts - hn::Load(kI, leaving_ + v * kLanes);
            const VF weighted = hn::ConvertTo(kF, counts) * load(weights + v * kLanes);
            sums.total = v == 0 ? weighted : sums.total + weighted;
            if constexpr (kWithMoment) {
                const VF knots = hn::Iota(kF, v * kLanes);
                sums.moment = v == 0 ? weighted * knots : hn::MulAdd(weighted, knots, sums.moment);
            }
        }
        entering_ += kKnots;
        leaving_ += kKnots;
        return sums;
    }

    VI counts_[kVectors];
    const std::int32_t* leaving_;
    const std::int32_t* entering_;
    const float* weights_;
    const std::int32_t* offsets_;
};

/// Filters one tile, a row at a time from the top.
class TileFilter {
public:
    explicit TileFilter(const TileJob& job)
        : job_(job),
          width_(job.tile.width()),
          radiusX_(std::min(job.options.radius, job.guide.frame().width)),
          inputArea_(job.tile.grown(job.options.radius) & job.guide.frame().rect()),
          knotRange_(knotRangeOf(job, inputArea_)),
          weights_(knotRange_, job.options),
          columns_(job, knotRange_, inputArea_, radiusX_),
          offsets_(width_ + kLanes),
          denominator_(width_ + kLanes),
          numerator_(width_ + kLanes) {}

    void run() {
        const int radius = job_.options.radius;
        for (int y = inputArea_.top; y < std::min(job_.tile.top + radius, inputArea_.bottom); ++y)
            columns_.update<1>(y);
        for (int y = job_.tile.top; y < job_.tile.bottom; ++y) {
            throwIfStopped(job_.options.stop);
            columns_.update<1>(y + radius);
            prefetchRow(job_.guide, job_.channel, inputArea_, y + radius + 1);
            weights_.locate((job_.options.centres ? *job_.options.centres : job_.guide)
                                .at(job_.channel, job_.tile.left, y),
                            width_, offsets_.data());
            if (job_.form == TileJob::Form::SelfGuided) {
                selfGuidedRow(y);
            } else {
                jointRow(y);
            }
            columns_.update<-1>(y - radius);
        }
    }

private:
    /// Dots each pixel's window histogram with its weights, slab by slab.
    template <bool kWithMoment>
    HWY_NOINLINE void sweep(int histogram, float* totals, float* moments = nullptr) const {
        for (int slab = 0; slab < knotRange_.slabs; ++slab) {
            SlidingWindow<kWithMoment> sliding(columns_.slab(histogram, slab), radiusX_, weights_.slab(slab),
                                               offsets_.data());
            const VF firstKnot = splat(float(knotRange_.firstKnot() + slab * kBins));
            for (int x = 0, width = width_; x < width; x += kLanes) {
                const auto sums = sliding.template advance<kLanes>();
                store(slab == 0 ? sums.total : load(totals + x) + sums.total, totals + x);
                if constexpr (kWithMoment) {
                    const VF moment = hn::MulAdd(sums.total, firstKnot, sums.moment);
                    store(slab == 0 ? moment : load(moments + x) + moment, moments + x);
                }
            }
        }
    }

    /// Makes row `y` in the self-guided form. The values are the guide, so the knots' own positions serve as
    /// values, and one histogram gives both numerator and denominator.
    void selfGuidedRow(int y) {
        prefetchRow(job_.output, job_.channel, job_.tile, y);
        sweep<true>(0, denominator_.data(), numerator_.data());
        const float* input = job_.values.at(job_.channel, job_.tile.left, y);
        const VF unitsPerKnot = splat(1 / knotRange_.knotsPerUnit);
        for (int x = 0; x < width_; x += kLanes) {
            const VF value = load(input + x);
            const VF denominator = load(&denominator_[x]);
            const VF change =
                (load(&numerator_[x]) / denominator - knotRange_.position(value)) * unitsPerKnot;
            store(value + hn::IfThenElseZero(denominator > hn::Zero(kF), change), &numerator_[x]);
        }
        job_.emit(job_.channel, y, numerator_.data());
    }

    /// Makes row `y` in either joint form: one sweep for the denominator, and one for each channel's
    /// numerator.
    void jointRow(int y) {
        const int channels = job_.values.channels();
        const bool divide = job_.form == TileJob::Form::Joint;
        const float perCount = 1 / columns_.unit();
        sweep<false>(0, denominator_.data());
        for (int c = 0; c < channels; ++c) {
            sweep<false>(1 + c, numerator_.data());
            const float* input = job_.values.at(c, job_.tile.left, y);
            for (int x = 0; x < width_; x += kLanes) {
                const VF numerator = load(&numerator_[x]) * splat(job_.range);
                const VF denominator = load(&denominator_[x]);
                store(divide ? hn::IfThenElse(denominator > hn::Zero(kF), numerator / denominator,
                                              load(input + x))
                             : numerator * splat(perCount),
                      &numerator_[x]);
            }
            job_.emit(c, y, numerator_.data());
        }
        if (divide) return;
        for (float& count : denominator_) count *= perCount;
        job_.emit(channels, y, denominator_.data());
    }

    const TileJob& job_;
    int width_, radiusX_;
    Rect inputArea_;
    KnotRange knotRange_;
    WeightTable weights_;
    ColumnHistograms columns_;
    std::vector<std::int32_t> offsets_;
    std::vector<float> denominator_, numerator_;
};

}  // namespace

void runTile(const TileJob& job) {
    TileFilter(job).run();
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(runTile);

void filterByHistograms(const TileJob& job) {
    HWY_DYNAMIC_DISPATCH(runTile)(job);
}

}  // namespace edgewise
#endif
