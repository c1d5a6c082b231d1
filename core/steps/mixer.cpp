// The Colour mixer step: hue, saturation and lightness for each of eight hue bands, in Oklab. The sliders are
// interpolated between the bands' centres into a table over hue, in which each pixel looks up its change.

#include "core/steps/mixer.h"

#include <numbers>

#include "core/edit/step.h"
#include "core/image/colour_models.h"
#include "core/image/encoding.h"
#include "core/image/gather.h"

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
    float real, imaginary, gain, unused = 0;
};
static_assert(sizeof(HueChange) == kGathered * sizeof(float));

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
    void applyTo(const PixelRun& run) const {
        for (const std::span<float> row : run.rgb) toLinear(row);
        RunBuffer rootBuffer, movedBuffer;
        const PixelRun coneRoots = rootBuffer.copyOf(run);
        multiply(toCones_, coneRoots.rgb);
        for (const std::span<float> row : coneRoots.rgb) {
            for (float& value : row) value = greater(value, 0) + kConeFlare;
            toCubeRoots(row);
        }
        const RgbRows moved = movedBuffer.copyOf(coneRoots).rgb;
        multiply(kConesToLab, moved);
        changeInOklab(moved);
        const Matrix3 fromLab = fromLab_, fromCones = fromCones_;
        const auto [red, green, blue] = run.rgb;
#pragma GCC ivdep
        for (std::size_t x = 0; x < red.size(); ++x) {
            const Rgb roots = multiply(fromLab, Rgb{moved[0][x], moved[1][x], moved[2][x]});
            const auto coneChange = [&](int c) {
                return square(roots[c]) * roots[c] - square(coneRoots.rgb[c][x]) * coneRoots.rgb[c][x];
            };
            const Rgb change = multiply(fromCones, Rgb{coneChange(0), coneChange(1), coneChange(2)});
            red[x] += change[0];
            green[x] += change[1];
            blue[x] += change[2];
        }
        for (const std::span<float> row : run.rgb) toEncoded(row);
    }

private:
    void changeInOklab(const RgbRows& lab) const {
        const auto [lightness, as, bs] = lab;
        RunValues<int> hues;
        for (std::size_t x = 0; x < as.size(); ++x)
            hues[x] = kGathered * int(within(diamondAngle(as[x], bs[x]), 0, 4) * kHuesPerQuadrant);
        RunValues real, imaginary, gains;
        gather(&changes_[0].real, hues.first(as.size()), {real.data(), imaginary.data(), gains.data()});
#pragma GCC ivdep
        for (std::size_t x = 0; x < as.size(); ++x) {
            const float a = as[x], b = bs[x], chromaSquared = a * a + b * b;
            const float gain =
                1 + (gains[x] - 1) * chromaSquared /
                        (chromaSquared + square(kHalfEffectSaturation * (lightness[x] + kLightnessOffset)));
            lightness[x] *= gain;
            as[x] = gain * (a * real[x] - b * imaginary[x]);
            bs[x] = gain * (a * imaginary[x] + b * real[x]);
        }
    }

    Matrix3 toCones_, fromCones_ = inverse(toCones_), fromLab_ = inverse(kConesToLab);
    std::array<HueChange, 4 * kHuesPerQuadrant + 1> changes_{};
};

Operation analyseMixer(const Step& step, const StepInput& input) {
    if (step.values() == Values(step.declared())) return {};
    return pointwise(
        [mixer = Mixer(step, input.photo().primaries)](const PixelRun& run, int) { mixer.applyTo(run); });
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
            .startsNeutral = true,
            .unmixes = true,
            .analyse = analyseMixer,
            .spread = [](const Step&) { return std::optional(0); }};
}

}  // namespace edgewise
