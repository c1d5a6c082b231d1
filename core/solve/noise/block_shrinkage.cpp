// Sliding-window DCT denoising in two passes: near-hard thresholding gives a pilot estimate, and that gives
// the gains of a Wiener filter. Each pass averages its overlapping blocks.
//
// Each vector lane holds a block of its own, so a transform is plain arithmetic without a shuffle. For that,
// a tile's rows are stored by phase: all pixels whose x is 0 modulo 8, then those where it is 1, and so on.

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

/// Planes of a tile whose rows are stored by phase. They start at zero.
class PolyphasePlanes {
public:
    PolyphasePlanes(Rect box, int blocks, int count)
        : top_(box.top),
          phaseLength_(blocks + 1),
          planes_(filledImage({0, 0, kSide * phaseLength_, box.height()}, {}, count, 0)) {}

    /// `x` counts from the tile's left. The next float is the pixel 8 further right.
    float* at(int plane, int x, int y) {
        return planes_.at(plane, x % kSide * phaseLength_ + x / kSide, y - top_);
    }
    /// Convert a whole row from and to its natural order, which has `kSide` times `phaseLength()` floats.
    HWY_INLINE void writeRow(int plane, int y, const float* HWY_RESTRICT from) {
        float* HWY_RESTRICT to = at(plane, 0, y);
#pragma GCC ivdep
        for (std::ptrdiff_t i = 0, length = phaseLength_; i < length; ++i) {
            for (int phase = 0; phase < kSide; ++phase) to[phase * length + i] = from[kSide * i + phase];
        }
    }
    HWY_INLINE void readRow(int plane, int y, float* HWY_RESTRICT to) {
        const float* HWY_RESTRICT from = at(plane, 0, y);
        for (std::ptrdiff_t i = 0, length = phaseLength_; i < length; ++i) {
            for (int phase = 0; phase < kSide; ++phase) to[kSide * i + phase] = from[phase * length + i];
        }
    }
    std::ptrdiff_t stride() const { return planes_.stride(); }
    /// How many floats each phase of a row takes.
    int phaseLength() const { return phaseLength_; }

private:
    int top_, phaseLength_;
    Image planes_;
};

/// Runs both passes on one tile. It copies the tile and its margin on construction.
class TileShrinker {
public:
    TileShrinker(const Image& noisy, Rect tile, const BlockNoise& noise)
        : noise_(noise),
          tile_(tile),
          box_{(tile.left - kBlockMargin) & -kSide, tile.top - kBlockMargin, tile.right + kBlockMargin,
               tile.bottom + kBlockMargin},
          blocks_(divideUp(divideUp(box_.width() - kSide + 1, kSide), kLanes) * kLanes),
          noisy_(box_, blocks_, 4),
          pilot_(box_, blocks_, 4),
          result_(box_, blocks_, 4),
          line_(std::size_t(kSide) * noisy_.phaseLength()) {
        const Rect read = tile.grown(kBlockMargin) & noisy.frame().rect();
        const auto columnAt = [&](int x) {
            return std::clamp(mirrored(box_.left + x, noisy.frame().width), read.left, read.right - 1) -
                   read.left;
        };
        const int first = read.left - box_.left, end = read.right - box_.left;
        for (int c = 0; c < 4; ++c) {
            for (int y = box_.top; y < box_.bottom; ++y) {
                const Image& image = c < 3 ? noisy : noise.tones;
                const int from = std::clamp(mirrored(y, noisy.frame().height), read.top, read.bottom - 1);
                prefetchRow(image, c % 3, read, from + 2);
                const float* row = image.at(c % 3, read.left, from);
                std::copy_n(row, read.width(), &line_[first]);
                for (int x = 0; x < first; ++x) line_[x] = row[columnAt(x)];
                for (int x = end; x < box_.width(); ++x) line_[x] = row[columnAt(x)];
                noisy_.writeRow(c, y, line_.data());
            }
        }
        for (int c = 0; c < 3; ++c) {
            for (int k = 0; k < kArea; ++k) precisions_[c][k] = 1 / noise.variances[c][k];
        }
    }

    void run(Image& output) {
        pass<true>(tile_.grown(kSide - 1), pilot_);
        pass<false>(tile_, result_);
        for (int c = 0; c < 3; ++c) {
            for (int y = tile_.top; y < tile_.bottom; ++y) {
                result_.readRow(c, y, line_.data());
                std::copy_n(&line_[tile_.left - box_.left], tile_.width(), output.at(c, tile_.left, y));
            }
        }
    }

private:
    /// Makes `region` in `sums`: the pilot estimate in the first pass, and the result in the second.
    template <bool kIsFirst>
    void pass(Rect region, PolyphasePlanes& sums) {
        for (int y = region.top - kSide + 1; y < region.bottom; ++y) {
            const int phase = (kSkew * y) & (kSide - 1);
            for (int block = 0; block < blocks_; block += kLanes)
                shrink<kIsFirst>(phase + kSide * block, y, sums);
            // No later block reaches this row, so its sums are divided by their weights. The last vector may
            // overlap the one before.
            for (int i = 0; i < kSide * sums.phaseLength(); i += kLanes) {
                const int at = std::min(i, kSide * sums.phaseLength() - kLanes);
                const VF share = splat(1) / hn::Max(load(sums.at(3, 0, y) + at), splat(1e-20F));
                for (int c = 0; c < 3; ++c) store(load(sums.at(c, 0, y) + at) * share, sums.at(c, 0, y) + at);
                store(splat(1), sums.at(3, 0, y) + at);
            }
        }
    }

    /// The two-dimensional DCT of the block whose top left pixel is (x, y), and of the next ones in the other
    /// lanes.
    HWY_INLINE static void transform(PolyphasePlanes& from, int plane, int x, int y, Block& block) {
        const std::ptrdiff_t stride = from.stride();
        for (int u = 0; u < kSide; ++u) {
            const float* column = from.at(plane, x + u, y);
            forwardCosine([&](int v) HWY_ATTR { return load(column + v * stride); },
                          [&](int v, VF value) HWY_ATTR { block[v * kSide + u] = value; });
        }
        for (VF* row = block; row < block + kArea; row += kSide)
            forwardCosine([&](int u) HWY_ATTR { return row[u]; },
                          [&](int u, VF value) HWY_ATTR { row[u] = value; });
    }

    /// Inverts the DCT and adds the block, times `weight`, to `sums`. A window weights its middle most, which
    /// hides its sides.
    HWY_INLINE static void accumulate(Block& block, VF weight, PolyphasePlanes& sums, int plane, int x,
                                      int y) {
        for (VF* row = block; row < block + kArea; row += kSide)
            inverseCosine([&](int u) HWY_ATTR { return row[u]; },
                          [&](int u, VF value) HWY_ATTR { row[u] = value; });
        const std::ptrdiff_t stride = sums.stride();
        for (int u = 0; u < kSide; ++u) {
            float* column = sums.at(plane, x + u, y);
            const VF share = weight * splat(kWindow[u]);
            inverseCosine([&](int v) HWY_ATTR { return block[v * kSide + u]; },
                          [&](int v, VF value) HWY_ATTR {
                              store(hn::MulAdd(value, share * splat(kWindow[v]), load(column + v * stride)),
                                    column + v * stride);
                          });
        }
    }

    /// Sets `scales` to 1 over the noise's gain at each block's tone, which is the mean of 16 of its pixels.
    HWY_INLINE void inverseToneGains(int x, int y, VF (&scales)[3]) {
        VF sum = hn::Zero(kF);
        for (const int v : {1, 3, 4, 6}) {
            for (const int u : {1, 3, 4, 6}) sum = sum + load(noisy_.at(3, x + u, y + v));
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

    /// Denoises one vector of blocks, the first of which starts at (x, y), and adds them to `sums`.
    template <bool kIsFirst>
    HWY_INLINE void shrink(int x, int y, PolyphasePlanes& sums) {
        Block blocks[3], pilotBlock, lightness;
        VF scales[3];
        inverseToneGains(x, y, scales);
        VF coefficientCount = splat(1);
        for (int c = 0; c < 3; ++c) {
            transform(noisy_, c, x, y, blocks[c]);
            if (!kIsFirst) transform(pilot_, c, x, y, pilotBlock);
            const VF* evidence = kIsFirst ? blocks[c] : pilotBlock;
            const VF scale = scales[c] * splat(1 / (kIsFirst ? kThresholds : kWienerNoise)[c]);
            VF squaredGains = hn::Zero(kF);
            for (int k = 1; k < kArea; ++k) {
                VF ratio = evidence[k] * evidence[k] * (scale * splat(precisions_[c][k]));
                if (c == 0)
                    lightness[k] =
                        hn::Min(ratio * splat(kLightnessEvidenceShare), splat(kMostLightnessEvidence));
                if (c > 0) ratio = ratio + lightness[k];
                if (kIsFirst) ratio = (ratio * ratio) * (ratio * ratio);  // Nearly a hard threshold.
                const VF gain = splat(1) - hn::ApproximateReciprocal(ratio + splat(1));
                blocks[c][k] = blocks[c][k] * gain;
                squaredGains = hn::MulAdd(gain, gain, squaredGains);
            }
            coefficientCount = coefficientCount + squaredGains;
        }
        // A block with few coefficients left has less noise, and so weighs more.
        const VF weight = splat(1) / coefficientCount;
        for (int c = 0; c < 3; ++c) accumulate(blocks[c], weight, sums, c, x, y);
        for (int u = 0; u < kSide; ++u) {
            float* total = sums.at(3, x + u, y);
            const VF share = weight * splat(kWindow[u]);
            for (int v = 0; v < kSide; ++v, total += sums.stride())
                store(hn::MulAdd(share, splat(kWindow[v]), load(total)), total);
        }
    }

    /// The window that weights a block's pixels, along each axis.
    static constexpr std::array<float, kSide> kWindow{0.35F, 0.65F, 0.88F, 1, 1, 0.88F, 0.65F, 0.35F};

    const BlockNoise& noise_;
    Rect tile_, box_;                 ///< The pixels to make, and those with their margin.
    int blocks_;                      ///< Blocks in a row, rounded up to whole vectors.
    PolyphasePlanes noisy_;           ///< Three channels, then the tones.
    PolyphasePlanes pilot_, result_;  ///< Each pass's three channels, then the sum of the weights.
    std::vector<float> line_;         ///< One row in its natural order.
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
    constexpr int kTileWidth = 48 * kBlockSide - 2 * kBlockMargin, kTileHeight = 256;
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
