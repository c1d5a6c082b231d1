#include "core/colorize/shading.h"

#include "core/base/vectors.h"
#include "core/image/colour_models.h"

namespace edgewise {
namespace {

/// An offset on greys that keeps their ratios finite at black and white.
constexpr float kFlare = 0.01F;

float oddsOf(float grey) {
    return (grey + kFlare) / (1 + kFlare - grey);
}

/// Maps a grey of an object whose usual `tone` becomes `target`. Scaling the odds, grey / (1 - grey), leaves
/// black and white in place, but flattens the folds of an object that gets lighter. Those shadows go part of
/// the way to a plain gain instead.
float remapGrey(float grey, float tone, float target) {
    // The first two lower the contrast, of the odds and of the plain gain, for each unit of change in tone.
    // The third is the plain gain's share in lightened shadows.
    constexpr float kFlattening = 0.7F, kBounce = 0.35F, kPlainShare = 0.65F;
    const float change = std::abs(target - tone);
    const float power = grey < tone && target > tone ? 1 : 1 / (1 + kFlattening * change);
    const float odds = oddsOf(target) * std::pow(oddsOf(grey) / oddsOf(tone), power);
    const float scaled = (odds * (1 + kFlare) - kFlare) / (1 + odds);
    const float plain =
        (target + kFlare) * std::pow((grey + kFlare) / (tone + kFlare), 1 - kBounce * change) - kFlare;
    return grey < tone && target > tone ? std::lerp(scaled, plain, kPlainShare) : scaled;
}

}  // namespace

std::array<float, 2> tintOf(const Rgb& paint) {
    constexpr float kLeastShading = 0.15F;  // A very dark stroke must not come out garish in the light.
    const float grey = greyOf(paint[0], paint[1], paint[2]),
                shade = greater(shading(grey, greater(grey, 0)), kLeastShading);
    return {(paint[0] - grey) / shade, (paint[2] - grey) / shade};
}

Image applyTints(const Image& photo, const Image& field, float strength, float hueTurn) {
    const Rect region = field.bounds();
    Image result = field.blank(3);
    parallelRows(region.top, region.bottom, [&](int y) {
        const auto [red, green, blue] = rgbRows(result, y);
        const float *oldRed = photo.at(0, region.left, y), *oldGreen = photo.at(1, region.left, y),
                    *oldBlue = photo.at(2, region.left, y);
        const float *redTint = field.row(0, y).data(), *blueTint = field.row(1, y).data(),
                    *shares = field.row(2, y).data(), *tone = field.row(3, y).data();
#pragma GCC ivdep
        for (std::size_t x = 0; x < red.size(); ++x) {
            const float r = oldRed[x], g = oldGreen[x], b = oldBlue[x];
            const float grey = greyOf(r, g, b);
            const float share = within(shares[x], 0, 1);
            const float gain = strength * shading(grey, greater(tone[x], 0)) / greater(share, 1e-3F);
            // Yellow lies towards less blue. The turn is greatest halfway from it to red or to green.
            const float redness = redTint[x], yellowness = -blueTint[x];
            const float turn = hueTurn * within(grey - tone[x], -0.4F, 0.4F) * 2 * redness *
                               greater(yellowness, 0) / (square(redness) + square(yellowness) + 1e-9F);
            const Rgb colour =
                colourFrom(grey, gain * (redness - turn * yellowness), -gain * (yellowness + turn * redness));
            red[x] = r + share * (colour[0] - r);
            green[x] = g + share * (colour[1] - g);
            blue[x] = b + share * (colour[2] - b);
        }
    });
    return result;
}

// Light that has bounced inside a fold has been coloured twice, so shadows tend to the paint's square: yellow
// turns amber there, not olive.
Dye::Dye(const Rgb& paint, float tone, float lightness, float strength) {
    // The paint's grey is clamped to these, because an object needs room for its shading.
    constexpr float kDarkest = 0.06F, kLightest = 0.92F;
    // At kDeepFold times the target grey and below, up to the share kBounced of the tint is the squared
    // paint's.
    constexpr float kDeepFold = 0.4F, kBounced = 0.8F;
    const float paintGrey = greyOf(paint[0], paint[1], paint[2]);
    const float target = std::lerp(tone, within(paintGrey, kDarkest, kLightest), lightness);
    const float brightest = greater(std::ranges::max(paint), 1e-3F);
    const auto once = tintOf(paint),
               twice = tintOf({square(paint[0]) / brightest, square(paint[1]) / brightest,
                               square(paint[2]) / brightest});
    for (int i = 0; i <= kLevels; ++i) {
        const float grey = remapGrey(float(i) / kLevels, tone, target);
        const float bounced =
            lightness * kBounced * smoothStep(1, kDeepFold, grey / greater(target, kDarkest));
        const float gain = strength * shading(grey, greater(target, grey / 2 + target / 2));
        const Rgb colour = colourFrom(grey, gain * std::lerp(once[0], twice[0], bounced),
                                      gain * std::lerp(once[1], twice[1], bounced));
        std::ranges::copy(colour, &colours_[std::size_t(i) * kGathered]);
    }
}

void Dye::applyTo(const PixelRun& run, const Image& object) const {
    const auto rowOf = [&](int c) { return object.at(c, run.x, run.y); };
    vectorised([&, count = run.size(), own = std::array{rowOf(0), rowOf(1), rowOf(2)}, shares = rowOf(3)] {
        RunValues greys, fractions;
        RunValues<int> indices;
        for (std::size_t x = 0; x < count; ++x) {
            greys[x] = greyOf(own[0][x], own[1][x], own[2][x]);
            const float place = within(greys[x], 0, 1) * kLevels;
            const int level = std::min(int(place), kLevels - 1);
            fractions[x] = place - float(level);
            indices[x] = level * kGathered;
        }
        std::array<RunValues<>, 3> below, above;
        gather(colours_.data(), indices.first(count), {below[0].data(), below[1].data(), below[2].data()});
        gather(&colours_[kGathered], indices.first(count),
               {above[0].data(), above[1].data(), above[2].data()});
        for (int c = 0; c < 3; ++c) {
            float* out = run.rgb[c].data();
#pragma GCC ivdep
            for (std::size_t x = 0; x < count; ++x) {
                const float beyond = greys[x] - within(greys[x], 0, 1),
                            dyed = below[c][x] + fractions[x] * (above[c][x] - below[c][x]) + beyond;
                out[x] += shares[x] * (dyed - own[c][x]);
            }
        }
    });
}

}  // namespace edgewise
