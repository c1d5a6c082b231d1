// Noise is estimated with Immerkaer's 3 x 3 mask, [1 -2 1] along both axes, which responds to noise but
// hardly to a picture's content. The median or mean absolute response is scaled to the standard deviation of
// Gaussian noise.

#include "core/edit/sampling.h"

#include "core/edit/border.h"
#include "core/image/encoding.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// Values this close to black or white are skipped, because clipping hides their noise.
constexpr float kClippedWithin = 0.02F;
/// The L2 norm of the mask, and the median absolute value of a unit Gaussian.
constexpr float kMaskNorm = 6, kMedianDeviation = 0.6745F;
/// Noise counts as white while its estimate at a spacing of 2 is at most this ratio times that at 1. Any
/// excess is grain, and is added with this weight.
constexpr float kWhiteNoiseRatio = 1.1F, kGrainWeight = 3;

/// The absolute response to Immerkaer's mask, with its taps `spacing` pixels apart.
float maskResponseAt(const Image& image, int c, int x, int y, int spacing) {
    const auto secondDifference = [&](int v) {
        return image(c, x - spacing, v) - 2 * image(c, x, v) + image(c, x + spacing, v);
    };
    return std::abs(secondDifference(y - spacing) - 2 * secondDifference(y) + secondDifference(y + spacing));
}

float noiseAtSpacing(const Image& image, Rect patch, int spacing) {
    const Rect inner = patch.grown(-spacing);
    std::vector<float> responses;
    for (int c = 0; c < image.channels(); ++c) {
        for (int y = inner.top; y < inner.bottom; ++y) {
            for (int x = inner.left; x < inner.right; ++x) {
                if (image(c, x, y) > kClippedWithin && image(c, x, y) < 1 - kClippedWithin)
                    responses.push_back(maskResponseAt(image, c, x, y, spacing));
            }
        }
    }
    return percentile(responses, 0.5) / (kMaskNorm * kMedianDeviation);
}

/// Demosaicing and compression clump noise into grains of a few pixels. Those show at a wider spacing, and
/// carry more power than their size suggests.
float noiseOf(const Image& image, Rect patch) {
    const float fine = noiseAtSpacing(image, patch, 1), coarse = noiseAtSpacing(image, patch, 2);
    return fine + kGrainWeight * greater(coarse - kWhiteNoiseRatio * fine, 0);
}

/// The cell's mean value and the standard deviation of its noise, over all three channels.
std::pair<float, float> levelAndNoiseOf(const Image& image, Rect cell) {
    // The mean absolute value of a unit Gaussian.
    constexpr float kMeanDeviation = 0.798F;
    const Rect inner = cell.grown(-1);
    float sum = 0, responses = 0;
    for (int c = 0; c < 3; ++c) {
        for (int y = inner.top; y < inner.bottom; ++y) {
            for (int x = inner.left; x < inner.right; ++x) {
                sum += image(c, x, y);
                responses += maskResponseAt(image, c, x, y, 1);
            }
        }
    }
    const auto count = float(3 * inner.area());
    return {sum / count, responses / (count * kMaskNorm * kMeanDeviation)};
}

/// Full-resolution samples of the area `all`: the whole of a small one, or else a grid of patches that total
/// about 0.6 megapixels.
std::vector<Image> patchesOf(const StepInput& input, Rect all) {
    constexpr int kAcross = 7, kHalfSide = 56;
    std::vector<Image> patches;
    const bool isSmall = all.area() <= std::int64_t(square(2 * kHalfSide * kAcross));
    for (const Rect part : isSmall ? std::vector{all} : cutIntoTiles(all, kAcross, kAcross)) {
        const int x = (part.left + part.right) / 2, y = (part.top + part.bottom) / 2;
        const Rect patch = isSmall ? all : Rect{x, y, x, y}.grown(kHalfSide) & all;
        Image& pixels = patches.emplace_back(input.pixels(patch, 1)->copy(patch));
        // Transparent pixels are set to 0, because blank areas are not measured.
        if (const SharedImage alpha = input.alpha(patch, 1))
            pixels = computeImage(
                pixels, 3, [&](int c, int u, int v) { return (*alpha)(0, u, v) > 0 ? pixels(c, u, v) : 0; });
    }
    return patches;
}

/// A standard deviation with the `bytes` that `memoize` needs.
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
    return input.memoize(input.key().add("noise"), [&] { return Noise{measureOnPatches(input, noiseOf)}; })
        ->level;
}

float noiseInShadows(const StepInput& input) {
    const auto measure = [&] {
        // The side, in pixels, of the cells whose level and noise are measured.
        constexpr int kCell = 14;
        constexpr std::size_t kDarkestOneIn = 10;
        std::vector<std::pair<float, float>> cells;  // Each cell's mean and noise.
        for (Image& patch : patchesOf(input, input.size().rect())) {
            const Rect box = patch.bounds();
            if (box.width() < kCell || box.height() < kCell) continue;
            parallelRows(box.top, box.bottom, [&](int y) {
                for (int c = 0; c < 3; ++c) toLinear(patch.row(c, y));
            });
            for (const Rect cell : cutIntoTiles(box, box.width() / kCell, box.height() / kCell)) {
                const auto found = levelAndNoiseOf(patch, cell);
                if (found.second > 0) cells.push_back(found);
            }
        }
        std::ranges::sort(cells);
        std::vector<float> darkest(cells.size() / kDarkestOneIn);
        for (std::size_t i = 0; i < darkest.size(); ++i) darkest[i] = cells[i].second;
        return Noise{percentile(darkest, 0.5)};
    };
    return input.memoize(input.key(), measure)->level;
}

std::shared_ptr<const NoiseProfile> noiseProfileOf(const StepInput& input) {
    return input.memoize(input.key(), [&] {
        const Rect all = input.size().rect(), inside = insideBorder(input.original());
        const NoiseProfile whole = profileNoise(patchesOf(input, all));
        if (inside == all) return whole;
        // A border that was added later has no noise, and would lower the estimate; a plain background that
        // was photographed has. So the border is left out only if that raises the variance by this ratio.
        constexpr float kSameNoise = 1.2F;
        const NoiseProfile inner = profileNoise(patchesOf(input, inside));
        return inner.variance(0) > kSameNoise * whole.variance(0) ? inner : whole;
    });
}

}  // namespace edgewise
