// Multiscale DCT denoising. Blocks of 8 pixels cannot see a blotch of 40. So the picture is first denoised at
// half its size, recursively, and the noise removed there is subtracted before the blocks at this size are
// shrunk (Lebrun, Colom and Morel 2015).

#include "core/solve/noise/denoising.h"

#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/solve/noise/block_shrinkage.h"

namespace edgewise {
namespace {

// The coarsest scale that is denoised, as a shrink factor of the full-size photo.
constexpr int kCoarsestShrink = 4;
constexpr float kLeastVariance = 1e-12F;

bool hasCoarser(int shrink) {
    return 2 * shrink <= kCoarsestShrink;
}

/// The noise density to remove, which may exceed the measured one. A camera smooths what is flat, and noise
/// can be measured only there. Near edges it leaves more at fine scales, and more in colour, so neither is
/// taken to be less than a share of the coarse grain.
float assumedDensity(const NoiseProfile& noise, int channel, float frequency) {
    // The coarse grain's frequency in cycles a pixel. Then the least density of lightness and of colour as
    // shares of their own there, and of colour as a share of lightness's.
    constexpr float kGrainFrequency = 0.11F, kFineGrain = 0.35F, kFineColour = 0.05F, kColourOfGrain = 0.6F;
    const float own = noise.density(channel, frequency),
                coarse = noise.density(channel, lesser(frequency, kGrainFrequency));
    if (channel == 0) return greater(own, kFineGrain * coarse);
    return std::max({own, kFineColour * coarse, kColourOfGrain * noise.density(0, frequency)});
}

/// The `BlockNoise::variances` for the picture shrunk by `shrink`.
auto blockVariances(const Denoising& options, int shrink) {
    // Grain and blotches show most at half size, so variances are raised there. Below `kCoarserBandLimit`
    // cycles a pixel a coarser scale has removed some noise, leaving the share `kRemainingShare` at frequency
    // 0.
    constexpr float kHalfSizeFactor = 1.5F, kCoarserBandLimit = 0.25F, kRemainingShare = 0.55F;
    decltype(BlockNoise::variances) variances;
    for (int c = 0; c < 3; ++c) {
        const float strength = square((c == 0 ? options.luminance : options.colour) / float(shrink)) *
                               (shrink == 2 ? kHalfSizeFactor : 1);
        for (int k = 0; k < kBlockSide * kBlockSide; ++k) {
            const int u = k % kBlockSide, v = k / kBlockSide;
            const float frequency = std::hypot(float(u), float(v)) / (2 * kBlockSide);
            const float left = hasCoarser(shrink) ? std::lerp(kRemainingShare, 1.F,
                                                              smoothStep(0, kCoarserBandLimit, frequency))
                                                  : 1;
            variances[c][k] =
                greater(strength * left * assumedDensity(options.noise, c, frequency / float(shrink)),
                        kLeastVariance);
        }
    }
    return variances;
}

/// Adds `share` of `other` to `sum`, where both have pixels.
void add(Image& sum, const Image& other, float share = 1) {
    const Rect both = sum.bounds() & other.bounds();
    parallelRows(both.top, both.bottom, [&](int y) {
        for (int c = 0; c < 3; ++c) {
            const float* from = other.at(c, both.left, y);
            for (float& value : std::span(sum.at(c, both.left, y), both.width())) value += share * *from++;
        }
    });
}

/// One scale of the picture's pyramid, over a region and its margin.
struct Layer {
    Image noisy;  ///< In opponent channels.
    Image tones;  ///< The photo's lightness if `noisy` is a difference from a guess; else empty.
    Image alpha;
    int shrink;

    Layer halved(Rect region) const {
        const Image* mass = alpha ? &alpha : nullptr;
        return {shrinkImage(noisy, 2, region, mass), tones ? shrinkImage(tones, 2, region, mass) : Image(),
                alpha ? shrinkImage(alpha, 2, region) : Image(), 2 * shrink};
    }
};

/// Denoises `region` at this scale and all coarser ones. It subtracts the coarser scales' noise from
/// `layer.noisy` in place.
Image denoisedLayer(Layer& layer, Rect region, const Denoising& options) {
    const Size frame = layer.noisy.frame();
    if (hasCoarser(layer.shrink)) {
        const Rect window = region.grown(kBlockMargin) & frame.rect(), halfFrame = frame.shrunk(2).rect(),
                   needed = window.shrunk(2).grown(1) & halfFrame;
        Layer half = layer.halved(needed.grown(denoisingMargin(2 * layer.shrink)) & halfFrame);
        const Image before = half.noisy.copy(needed);
        Image change = denoisedLayer(half, needed, options);
        add(change, before, -1);
        add(layer.noisy, enlargeImage(change, 2, window, frame));
    }
    return shrinkBlocks(
        layer.noisy, region,
        {blockVariances(options, layer.shrink), options.noise, layer.tones ? layer.tones : layer.noisy},
        options.stop);
}

}  // namespace

int denoisingMargin(int shrink) {
    return kBlockMargin + (hasCoarser(shrink) ? 2 * (denoisingMargin(2 * shrink) + 2) : 0);
}

Image denoised(const Image& photo, Rect region, const Denoising& options) {
    const Rect window = region.grown(denoisingMargin(options.shrink)) & photo.frame().rect();
    Layer layer{.noisy = toOpponent(photo, window),
                .alpha = options.alpha ? options.alpha->copy(window) : Image(),
                .shrink = options.shrink};
    if (options.guess) {
        layer.tones = layer.noisy.copyChannels(0);
        add(layer.noisy, toOpponent(*options.guess, window), -1);
    }
    // Colours under fully transparent pixels must not affect their visible neighbours.
    if (layer.alpha)
        layer.noisy = computeImage(layer.noisy, 3, [&](int c, int x, int y) {
            return layer.alpha(0, x, y) > 0 ? layer.noisy(c, x, y) : 0;
        });

    Image clean = denoisedLayer(layer, region, options);
    if (options.grain > 0 && options.shrink == 1) {
        parallelRows(region.top, region.bottom, [&, grain = options.grain](int y) {
            const float* noisy = layer.noisy.at(0, region.left, y);
            for (float& value : clean.row(0, y)) value += grain * (*noisy++ - value);
        });
    }
    fromOpponent(clean);
    if (options.guess) add(clean, *options.guess);
    if (layer.alpha)
        clean = computeImage(clean, 3, [&](int c, int x, int y) {
            return (layer.alpha(0, x, y) > 0 ? clean : photo)(c, x, y);
        });
    return clean;
}

}  // namespace edgewise
