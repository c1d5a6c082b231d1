// The Colour mixer step: hue, saturation and lightness for each of eight hue bands, in Oklab. The sliders are
// interpolated between the bands' centres into a table over hue, in which each pixel looks up its change.

#include "core/steps/mixer.h"

#include <numbers>

#include "core/edit/row_render.h"
#include "core/edit/step.h"
#include "core/image/colour_models.h"
#include "core/image/encoding.h"

namespace edgewise {
namespace {

/// A hue slider at its end moves its band this share of the way to the next. Beyond 2/3, one slider alone
/// would reverse the order of hues, because the steepest slope of smoothStep is 1.5. Two sliders that are
/// moved towards each other can still do so.
constexpr float kMostHueShift = 0.6F;
/// The gain of a lightness slider at its end, in stops.
constexpr float kLightStops = 1.5F;
/// The saturation (chroma over lightness) at which lightness changes half as much, so that greys stay.
constexpr float kHalfEffectSaturation = 0.05F;
/// Added to lightness in that ratio, so that noise in shadows does not count as saturated.
constexpr float kLightnessOffset = 0.1F;
constexpr int kHuesPerQuadrant = 256;

/// Rises with the hue from 0 to 4, like an angle but without an arc tangent.
float diamondAngle(float a, float b) {
    const float share = a / (std::abs(a) + std::abs(b) + 1e-12F);
    return b < 0 ? 3 + share : 1 - share;
}

/// What happens to the colours of one hue: Oklab's a + ib is multiplied by a complex number, which turns and
/// scales it, and then all three coordinates by up to `gain`.
struct HueChange {
    float real, imaginary, gain;
};

struct BandSliders {
    float hue, saturation, lightness;
};
using MixerSliders = std::array<BandSliders, kMixerBands.size()>;

MixerSliders slidersOf(const Step& step) {
    MixerSliders sliders{};
    std::ranges::transform(kMixerBands, sliders.begin(), [&](const MixerBand& band) {
        return BandSliders{step.number(band.keys[0]), step.number(band.keys[1]), step.number(band.keys[2])};
    });
    return sliders;
}

/// The change at one hue: each band's sliders count fully at its centre, and fade out at its neighbours'.
HueChange changeAt(const MixerSliders& sliders, float degrees) {
    constexpr std::size_t kCount = kMixerBands.size();
    const auto gapAfter = [](std::size_t band) {
        return std::fmod(kMixerBands[(band + 1) % kCount].hue - kMixerBands[band].hue + 360, 360.F);
    };
    float turn = 0, saturation = 0, light = 0;
    for (std::size_t band = 0; band < kCount; ++band) {
        const auto gapTowards = [&](float side) {
            return gapAfter(side > 0 ? band : (band + kCount - 1) % kCount);
        };
        const BandSliders& own = sliders[band];
        // The weight falls from 1 at the band's own hue to 0 at its neighbour's.
        const float offset = std::remainder(degrees - kMixerBands[band].hue, 360.F),
                    weight = smoothStep(gapTowards(offset), 0, std::abs(offset));
        turn += weight * own.hue * kMostHueShift * gapTowards(own.hue);
        saturation += weight * own.saturation;
        light += weight * own.lightness;
    }
    turn *= std::numbers::pi_v<float> / 180;
    // The stops are divided by 3 because Oklab's lightness is the cube root of light.
    return {(1 + saturation) * std::cos(turn), (1 + saturation) * std::sin(turn),
            std::exp2(kLightStops * light / 3)};
}

/// The table of changes, indexed by `diamondAngle`, and the conversions to and from Oklab.
class Mixer {
public:
    Mixer(const Step& step, const Primaries& primaries)
        : toCones_(multiply(kSrgbToCones, primaries.conversionTo(Primaries::srgb()))) {
        const MixerSliders sliders = slidersOf(step);
        for (std::size_t i = 0; i < changes_.size(); ++i) {
            // The inverse of `diamondAngle`: the direction (a, b) that has this index.
            const float place = float(i) / kHuesPerQuadrant, a = place < 2 ? 1 - place : place - 3,
                        b = std::copysign(1 - std::abs(a), 2 - place);
            changes_[i] = changeAt(sliders, std::atan2(b, a) * 180 / std::numbers::pi_v<float>);
        }
    }

    /// Changes an encoded row in place. Only the difference that Oklab sees is added, so colours that no
    /// slider touches come out as they went in.
    void applyTo(const RgbRows& rows) const {
        const std::size_t width = rows[0].size();
        std::vector<float> scratch(6 * width);
        const auto part = [&](std::size_t i) { return std::span(scratch).subspan(i * width, width); };
        const RgbRows coneRoots{part(0), part(1), part(2)}, moved{part(3), part(4), part(5)};
        for (int c = 0; c < 3; ++c) {
            toLinear(rows[c]);
            std::ranges::copy(rows[c], coneRoots[c].begin());
        }
        multiply(toCones_, coneRoots);
        for (int c = 0; c < 3; ++c) {
            for (float& value : coneRoots[c]) value = greater(value, 0) + kConeFlare;
            // The cube root, as 2^(log2(x) / 3), because those two have vector code.
            toStops(coneRoots[c]);
            for (float& value : coneRoots[c]) value *= 1.F / 3;
            fromStops(coneRoots[c]);
            std::ranges::copy(coneRoots[c], moved[c].begin());
        }
        multiply(kConesToLab, moved);
        changeInOklab(moved);
        multiply(fromLab_, moved);
        for (int c = 0; c < 3; ++c) {
            for (std::size_t x = 0; x < width; ++x)
                moved[c][x] = square(moved[c][x]) * moved[c][x] - square(coneRoots[c][x]) * coneRoots[c][x];
        }
        multiply(fromCones_, moved);
        for (int c = 0; c < 3; ++c) {
            for (std::size_t x = 0; x < width; ++x) rows[c][x] += moved[c][x];
            toEncoded(rows[c]);
        }
    }

private:
    void changeInOklab(const RgbRows& lab) const {
        const auto [lightness, as, bs] = lab;
#pragma GCC ivdep
        for (std::size_t x = 0; x < as.size(); ++x) {
            const float a = as[x], b = bs[x], chromaSquared = a * a + b * b;
            const HueChange& entry = changes_[int(within(diamondAngle(a, b), 0, 4) * kHuesPerQuadrant)];
            const float gain =
                1 + (entry.gain - 1) * chromaSquared /
                        (chromaSquared + square(kHalfEffectSaturation * (lightness[x] + kLightnessOffset)));
            lightness[x] *= gain;
            as[x] = gain * (a * entry.real - b * entry.imaginary);
            bs[x] = gain * (a * entry.imaginary + b * entry.real);
        }
    }

    Matrix3 toCones_, fromCones_ = inverse(toCones_), fromLab_ = inverse(kConesToLab);
    std::array<HueChange, 4 * kHuesPerQuadrant + 1> changes_{};
};

Operation analyseMixer(const Step& step, const StepInput& input) {
    if (step.values() == Values(step.declared())) return {};
    const auto mixer = std::make_shared<const Mixer>(step, input.photo().primaries);
    return {.render = renderByRows([mixer](const RgbRows& rows, int, int, int) { mixer->applyTo(rows); })};
}

std::vector<Parameter> mixerParameters() {
    constexpr std::array<std::string_view, 3> kHelp{
        "Turns the colour towards one of its neighbours.", "From grey to twice as strong.",
        "Darkens or lightens the colour, and leaves greys alone."};
    std::vector<Parameter> parameters;
    for (std::size_t aspect = 0; aspect < kHelp.size(); ++aspect) {
        for (const MixerBand& band : kMixerBands)
            parameters.push_back(
                {.key = band.keys[aspect], .label = band.labels[aspect], .help = kHelp[aspect], .least = -1});
    }
    return parameters;
}

}  // namespace

StepType mixerStep() {
    return {.key = "mixer",
            .label = "Colour mixer",
            .summary = "Hue, saturation and lightness, colour by colour",
            .parameters = mixerParameters(),
            .presets = {{"Deep sky",
                         {{"blue-saturation", 0.25}, {"blue-lightness", -0.4}, {"aqua-lightness", -0.2}}},
                        {"Fresh leaves", {{"yellow-hue", 0.4}, {"green-saturation", 0.2}}},
                        {"Autumn", {{"yellow-hue", -0.7}, {"green-hue", -1}, {"yellow-saturation", 0.2}}}},
            .unmixes = true,
            .analyse = analyseMixer,
            .spread = [](const Step&) { return std::optional(0); }};
}

}  // namespace edgewise
