#include "core/edit/sampling.h"

#include "core/image/rows.h"

namespace edgewise {
namespace {

constexpr float kClippedWithin = 0.02F;                     // Of black or white, where clipping hides noise.
constexpr float kMaskNorm = 6, kMedianDeviation = 0.6745F;  // The second is that of a unit Gaussian.
constexpr float kWhiteNoiseRatio = 1.1F, kGrainWeight = 3;

/// By Immerkaer's mask, the second difference along both axes, which is nearly blind to a picture's content.
float noiseAtSpacing(const Image& image, Rect patch, int spacing) {
    const Rect inner = patch.grown(-spacing);
    std::vector<float> sizes;
    for (int c = 0; c < image.channels(); ++c) {
        for (int y = inner.top; y < inner.bottom; ++y) {
            for (int x = inner.left; x < inner.right; ++x) {
                const auto bend = [&](int v) {
                    return image(c, x - spacing, v) - 2 * image(c, x, v) + image(c, x + spacing, v);
                };
                if (image(c, x, y) > kClippedWithin && image(c, x, y) < 1 - kClippedWithin)
                    sizes.push_back(std::abs(bend(y - spacing) - 2 * bend(y) + bend(y + spacing)));
            }
        }
    }
    return percentile(sizes, 0.5) / (kMaskNorm * kMedianDeviation);
}

/// Demosaicing and compression clump noise into grains of a few pixels. Those show at a wider spacing, and
/// carry more power than their size suggests.
float noiseOf(const Image& image, Rect patch) {
    const float fine = noiseAtSpacing(image, patch, 1), coarse = noiseAtSpacing(image, patch, 2);
    return fine + kGrainWeight * greater(coarse - kWhiteNoiseRatio * fine, 0);
}

struct Noise {
    float level;
    static std::size_t bytes() { return sizeof(Noise); }
};

}  // namespace

float measureOnPatches(const StepInput& input, const std::function<float(const Image&, Rect)>& measure) {
    constexpr int kHalfSide = 48;
    const Size size = input.size();
    std::vector<float> found;
    for (int i = 0; i < 9; ++i) {
        const int x = size.width * (2 * (i % 3) + 1) / 6, y = size.height * (2 * (i / 3) + 1) / 6;
        const Rect patch = Rect{x, y, x, y}.grown(kHalfSide) & size.rect();
        found.push_back(measure(*input.pixels(patch, 1), patch));
    }
    return percentile(found, 0.5);
}

float measureNoise(const StepInput& input) {
    return input.remember(input.key().add("noise"), [&] { return Noise{measureOnPatches(input, noiseOf)}; })
        ->level;
}

}  // namespace edgewise
