// Sliding-window DCT denoising in two passes: near-hard thresholding gives a pilot estimate, and that gives
// the gains of a Wiener filter. Each pass averages its overlapping blocks.
//
// Each vector lane holds a block of its own, so a transform is plain arithmetic without a shuffle. For that,
// a tile's rows are stored by phase: all pixels whose x is 0 modulo 8, then those where it is 1, and so on.
// The second pass follows a few rows behind the first, so that those rows are still in the cache.

#include "core/solve/noise/block_shrinkage.h"

#include "core/image/rows.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/solve/noise/block_shrinkage.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/image/vector_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

constexpr int kSide = kBlockSide, kArea = kSide * kSide;
/// Each row of blocks starts this much further right than the one above, so that every phase occurs.
constexpr int kSkew = 3;

// Multiples of the noise's variance, for each channel: the squared coefficient at which the first pass cuts,
// and the noise that the second assumes.
constexpr std::array<float, 3> kThresholds{5.6F, 6.6F, 6.6F}, kWienerNoise{1, 2, 2};
// Where lightness has a strong coefficient, colour is likely to have it too. So this share of lightness's
// signal-to-noise ratio, up to a limit, is added to that of colour.
constexpr float kLightnessEvidenceShare = 0.12F, kMostLightnessEvidence = 2;

using Block = VF[kArea];

// cos(k pi / 16) / 2, which makes the transform orthonormal.
constexpr float kC1 = 0.49039264F, kC2 = 0.46193977F, kC3 = 0.41573481F, kC4 = 0.35355339F, kC5 = 0.27778512F,
                kC6 = 0.19134172F, kC7 = 0.09754516F;

HWY_INLINE VF dot(VF a, float wa, VF b, float wb) {
    return hn::MulAdd(a, splat(wa), b * splat(wb));
}

/// The 4 x 4 matrix that gives the DCT's odd coefficients. It is symmetric, so the inverse DCT uses it too.
HWY_INLINE void transformOddHalf(VF& a, VF& b, VF& c, VF& d) {
    const auto row = [=](float wa, float wb, float wc, float wd) HWY_ATTR {
        return hn::MulAdd(a, splat(wa), hn::MulAdd(b, splat(wb), dot(c, wc, d, wd)));
    };
    a = row(kC1, kC3, kC5, kC7);
    b = row(kC3, -kC7, -kC1, -kC5);
    c = row(kC5, -kC1, kC7, kC3);
    d = row(kC7, -kC5, kC3, -kC1);
}

/// The cosine transform of eight values, from `get(i)` to `put(k, value)`.
template <class Get, class Put>
HWY_INLINE void forwardCosine(const Get& get, const Put& put) {
    const VF s0 = get(0) + get(7), s1 = get(1) + get(6), s2 = get(2) + get(5), s3 = get(3) + get(4);
    VF d0 = get(0) - get(7), d1 = get(1) - get(6), d2 = get(2) - get(5), d3 = get(3) - get(4);
    transformOddHalf(d0, d1, d2, d3);
    put(0, (s0 + s3 + (s1 + s2)) * splat(kC4));
    put(1, d0);
    put(2, dot(s0 - s3, kC2, s1 - s2, kC6));
    put(3, d1);
    put(4, (s0 + s3 - (s1 + s2)) * splat(kC4));
    put(5, d2);
    put(6, dot(s0 - s3, kC6, s1 - s2, -kC2));
    put(7, d3);
}

template <class Get, class Put>
HWY_INLINE void inverseCosine(const Get& get, const Put& put) {
    const VF outer = (get(0) + get(4)) * splat(kC4), inner = (get(0) - get(4)) * splat(kC4);
    const VF wide = dot(get(2), kC2, get(6), kC6), narrow = dot(get(2), kC6, get(6), -kC2);
    VF d0 = get(1), d1 = get(3), d2 = get(5), d3 = get(7);
    transformOddHalf(d0, d1, d2, d3);
    put(0, outer + wide + d0);
    put(7, outer + wide - d0);
    put(1, inner + narrow + d1);
    put(6, inner + narrow - d1);
    put(2, inner - narrow + d2);
    put(5, inner - narrow - d2);
    put(3, outer - wide + d3);
    put(4, outer - wide - d3);
}

/// Reflects a coordinate into [0, length), so that beyond either end the picture is its own mirror image.
int mirrored(int place, int length) {
    const int folded = (place % (2 * length) + 2 * length) % (2 * length);
    return std::min(folded, 2 * length - 1 - folded);
}

/// The eight rows under a row of blocks.
struct BlockRows {
    std::array<float*, kSide> rows;
    std::ptrdiff_t rowLength, phaseLength;

    /// The offset in `rows` of a pixel, counted from the tile's left. The next float is the pixel 8 further
    /// right.
    std::ptrdiff_t offsetOf(int plane, int x) const {
        return plane * rowLength + x % kSide * phaseLength + x / kSide;
    }
};

/// A ring buffer of the last rows of four planes, which are stored by phase. They start at zero.
class PolyphaseRing {
public:
    /// `rows` is a power of two.
    PolyphaseRing(int blocks, int rows)
        : phaseLength_(blocks + 1), rows_(rows), values_(zeros<float>(kPlanes * rows * rowLength())) {}

    float* row(int plane, int y) const {
        return &values_[((y & (rows_ - 1)) * kPlanes + plane) * rowLength()];
    }
    BlockRows from(int top) const {
        BlockRows result{{}, rowLength(), phaseLength_};
        for (int v = 0; v < kSide; ++v) result.rows[v] = row(0, top + v);
        return result;
    }
    void clear(int y) { std::fill_n(row(0, y), kPlanes * rowLength(), 0); }

    /// Divides the first three planes of a row by the fourth. The last vector may overlap the one before.
    HWY_INLINE void normalise(int y) {
        for (std::ptrdiff_t i = 0; i < rowLength(); i += kLanes) {
            const std::ptrdiff_t at = std::min(i, rowLength() - kLanes);
            const VF share = splat(1) / hn::Max(load(row(3, y) + at), splat(1e-20F));
            for (int c = 0; c < 3; ++c) store(load(row(c, y) + at) * share, row(c, y) + at);
            store(splat(1), row(3, y) + at);
        }
    }

    /// Convert a whole row from and to its natural order, which has `rowLength()` floats.
    HWY_INLINE void writeRow(int plane, int y, const float* HWY_RESTRICT from) {
        float* HWY_RESTRICT to = row(plane, y);
#pragma GCC ivdep
        for (std::ptrdiff_t i = 0, length = phaseLength_; i < length; ++i) {
            for (int phase = 0; phase < kSide; ++phase) to[phase * length + i] = from[kSide * i + phase];
        }
    }
    HWY_INLINE void readRow(int plane, int y, float* HWY_RESTRICT to) {
        const float* HWY_RESTRICT from = row(plane, y);
        for (std::ptrdiff_t i = 0, length = phaseLength_; i < length; ++i) {
            for (int phase = 0; phase < kSide; ++phase) to[kSide * i + phase] = from[phase * length + i];
        }
    }
    std::ptrdiff_t rowLength() const { return kSide * phaseLength_; }

private:
    static constexpr std::ptrdiff_t kPlanes = 4;
    std::ptrdiff_t phaseLength_;
    int rows_;
    hwy::AlignedFreeUniquePtr<float[]> values_;
};

/// What both passes need of one vector of noisy blocks.
struct Spectra {
    Block blocks[3];
    VF scales[3];  ///< 1 over the noise's gain at each block's tone.
};

/// Runs both passes on one tile, from the top down.
class TileShrinker {
public:
    TileShrinker(const Image& noisy, Rect tile, const BlockNoise& noise)
        : input_(noisy),
          noise_(noise),
          tile_(tile),
          box_{(tile.left - kBlockMargin) & -kSide, tile.top - kBlockMargin, tile.right + kBlockMargin,
               tile.bottom + kBlockMargin},
          vectors_(divideUp(divideUp(box_.width() - kSide + 1, kSide), kLanes)),
          noisy_(vectors_ * kLanes, kSide),
          pilot_(vectors_ * kLanes, 2 * kSide),
          result_(vectors_ * kLanes, kSide),
          spectra_(
              hwy::AllocateAligned<float>(std::size_t(kSide) * vectors_ * sizeof(Spectra) / sizeof(float))),
          line_(noisy_.rowLength()) {
        if (!spectra_) throw std::bad_alloc();
        for (int c = 0; c < 3; ++c) {
            for (int k = 0; k < kArea; ++k) precisions_[c][k] = 1 / noise.variances[c][k];
        }
    }

    void run(Image& output) {
        constexpr int kBelow = kSide - 1;  // The rows of a block below its first.
        for (int y = box_.top; y < box_.top + kBelow; ++y) readRow(y);
        for (int y = box_.top; y < box_.bottom - kBelow; ++y) {
            readRow(y + kBelow);
            pass<true>(y, pilot_);
            if (y >= tile_.top) pass<false>(y - kBelow, result_);
            for (int c = 0; c < 3 && y - kBelow >= tile_.top; ++c) {
                result_.readRow(c, y - kBelow, line_.data());
                std::copy_n(&line_[tile_.left - box_.left], tile_.width(),
                            output.at(c, tile_.left, y - kBelow));
            }
        }
    }

private:
    /// Enters a row of the picture and of its tones in `noisy_`.
    void readRow(int y) {
        const Size frame = input_.frame();
        const Rect read = tile_.grown(kBlockMargin) & frame.rect();
        const auto columnAt = [&](int x) {
            return std::clamp(mirrored(box_.left + x, frame.width), read.left, read.right - 1) - read.left;
        };
        const int first = read.left - box_.left, end = read.right - box_.left,
                  from = std::clamp(mirrored(y, frame.height), read.top, read.bottom - 1);
        for (int c = 0; c < 4; ++c) {
            const Image& image = c < 3 ? input_ : noise_.tones;
            prefetchRow(image, c % 3, read, from + 1);
            const float* row = image.at(c % 3, read.left, from);
            std::copy_n(row, read.width(), &line_[first]);
            for (int x = 0; x < first; ++x) line_[x] = row[columnAt(x)];
            for (int x = end; x < box_.width(); ++x) line_[x] = row[columnAt(x)];
            noisy_.writeRow(c, y, line_.data());
        }
    }

    /// Adds the blocks whose top row is `y` to `sums`. No later block reaches that row, so it is then
    /// finished.
    template <bool kIsFirst>
    HWY_NOINLINE void pass(int y, PolyphaseRing& sums) {
        sums.clear(y + kSide - 1);
        const BlockRows from = (kIsFirst ? noisy_ : pilot_).from(y), to = sums.from(y);
        auto* spectra =
            reinterpret_cast<Spectra*>(spectra_.get()) + std::ptrdiff_t(y & (kSide - 1)) * vectors_;
        for (int i = 0; i < vectors_; ++i)
            shrink<kIsFirst>(((kSkew * y) & (kSide - 1)) + i * kSide * kLanes, from, spectra[i], to);
        sums.normalise(y);
    }

    /// The two-dimensional DCT of the block that starts at `x`, and of the next ones in the other lanes.
    HWY_INLINE static void transform(const BlockRows& from, int plane, int x, Block& block) {
        for (int u = 0; u < kSide; ++u) {
            const std::ptrdiff_t column = from.offsetOf(plane, x + u);
            forwardCosine([&](int v) HWY_ATTR { return load(from.rows[v] + column); },
                          [&](int v, VF value) HWY_ATTR { block[v * kSide + u] = value; });
        }
        for (VF* row = block; row < block + kArea; row += kSide)
            forwardCosine([&](int u) HWY_ATTR { return row[u]; },
                          [&](int u, VF value) HWY_ATTR { row[u] = value; });
    }

    /// Inverts the DCT and adds the block, times `weight`, to `sums`. A window weights its middle most, which
    /// hides its sides.
    HWY_INLINE static void accumulate(Block& block, VF weight, const BlockRows& sums, int plane, int x) {
        for (VF* row = block; row < block + kArea; row += kSide)
            inverseCosine([&](int u) HWY_ATTR { return row[u]; },
                          [&](int u, VF value) HWY_ATTR { row[u] = value; });
        for (int u = 0; u < kSide; ++u) {
            const std::ptrdiff_t column = sums.offsetOf(plane, x + u);
            const VF share = weight * splat(kWindow[u]);
            inverseCosine([&](int v) HWY_ATTR { return block[v * kSide + u]; },
                          [&](int v, VF value) HWY_ATTR {
                              store(hn::MulAdd(value, share * splat(kWindow[v]), load(sums.rows[v] + column)),
                                    sums.rows[v] + column);
                          });
        }
    }

    /// Finds `Spectra::scales`. A block's tone is the mean of 16 of its pixels.
    HWY_INLINE void inverseToneGains(const BlockRows& noisy, int x, VF (&scales)[3]) const {
        VF sum = hn::Zero(kF);
        for (const int v : {1, 3, 4, 6}) {
            for (const int u : {1, 3, 4, 6}) sum = sum + load(noisy.rows[v] + noisy.offsetOf(3, x + u));
        }
        const VF place = clampedTo(sum * splat((NoiseProfile::kTones - 1) / (16 * kLightnessOfWhite)), 0,
                                   NoiseProfile::kTones - 1);
        for (int c = 0; c < 3; ++c) {
            VF gain = splat(1e-6F);
            for (int tone = 0; tone < NoiseProfile::kTones; ++tone)
                gain = hn::MulAdd(hn::ZeroIfNegative(splat(1) - hn::Abs(place - splat(float(tone)))),
                                  splat(noise_.profile.gains[c][tone]), gain);
            scales[c] = splat(1) / gain;
        }
    }

    /// Denoises one vector of blocks, the first of which starts at `x`, and adds them to `sums`. The first
    /// pass reads the noisy rows and fills `noisy`; the second reads the pilot's.
    template <bool kIsFirst>
    HWY_INLINE void shrink(int x, const BlockRows from, Spectra& noisy, const BlockRows sums) const {
        Block blocks[3], lightness;
        if (kIsFirst) inverseToneGains(from, x, noisy.scales);
        VF coefficientCount = splat(1);
        for (int c = 0; c < 3; ++c) {
            Block& evidence = kIsFirst ? noisy.blocks[c] : blocks[c];
            transform(from, c, x, evidence);
            blocks[c][0] = noisy.blocks[c][0];
            const VF scale = noisy.scales[c] * splat(1 / (kIsFirst ? kThresholds : kWienerNoise)[c]);
            VF squaredGains = hn::Zero(kF);
            for (int k = 1; k < kArea; ++k) {
                VF ratio = evidence[k] * evidence[k] * (scale * splat(precisions_[c][k]));
                if (c == 0)
                    lightness[k] =
                        hn::Min(ratio * splat(kLightnessEvidenceShare), splat(kMostLightnessEvidence));
                if (c > 0) ratio = ratio + lightness[k];
                if (kIsFirst) ratio = (ratio * ratio) * (ratio * ratio);  // Nearly a hard threshold.
                const VF gain = splat(1) - hn::ApproximateReciprocal(ratio + splat(1));
                blocks[c][k] = noisy.blocks[c][k] * gain;
                squaredGains = hn::MulAdd(gain, gain, squaredGains);
            }
            coefficientCount = coefficientCount + squaredGains;
        }
        // A block with few coefficients left has less noise, and so weighs more.
        const VF weight = splat(1) / coefficientCount;
        for (int c = 0; c < 3; ++c) accumulate(blocks[c], weight, sums, c, x);
        for (int u = 0; u < kSide; ++u) {
            const std::ptrdiff_t column = sums.offsetOf(3, x + u);
            const VF share = weight * splat(kWindow[u]);
            for (int v = 0; v < kSide; ++v)
                store(hn::MulAdd(share, splat(kWindow[v]), load(sums.rows[v] + column)),
                      sums.rows[v] + column);
        }
    }

    /// The window that weights a block's pixels, along each axis.
    static constexpr std::array<float, kSide> kWindow{0.35F, 0.65F, 0.88F, 1, 1, 0.88F, 0.65F, 0.35F};

    const Image& input_;
    const BlockNoise& noise_;
    Rect tile_, box_;               ///< The pixels to make, and those with their margin.
    int vectors_;                   ///< The vectors of blocks in a row.
    PolyphaseRing noisy_;           ///< Three channels, then the tones.
    PolyphaseRing pilot_, result_;  ///< Each pass's three channels, then the sum of the weights.
    hwy::AlignedFreeUniquePtr<float[]> spectra_;  ///< The storage for the `Spectra` of eight rows of blocks.
    std::vector<float> line_;                     ///< One row in its natural order.
    /// 1 over each coefficient's noise variance.
    std::array<std::array<float, kArea>, 3> precisions_;
};

}  // namespace

void shrinkTile(const Image& noisy, Rect tile, const BlockNoise& noise, Image& output) {
    TileShrinker(noisy, tile, noise).run(output);
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(shrinkTile);

Image shrinkBlocks(const Image& noisy, Rect region, const BlockNoise& noise, const std::stop_token& stop) {
    // With its margins, a tile's row of blocks fills whole vectors.
    constexpr int kTileWidth = 48 * kBlockSide - 2 * kBlockMargin, kTileHeight = 512;
    Image output = noisy.blank(region, 3);
    const int across = divideUp(region.width(), kTileWidth);
    const std::vector<Rect> bands = cutIntoTiles(region, 1, divideUp(region.height(), kTileHeight));
    const auto shrinkOne = [&](int i) {
        const Rect band = bands[i / across];
        const int left = band.left + i % across * kTileWidth;
        HWY_DYNAMIC_DISPATCH(shrinkTile)
        (noisy, Rect{left, band.top, left + kTileWidth, band.bottom} & region, noise, output);
    };
    parallelFor(across * int(bands.size()), shrinkOne, stop);
    return output;
}

}  // namespace edgewise
#endif
