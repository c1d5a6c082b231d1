// From a sensor's light to a picture: white balance and exposure, then one tone curve. Nothing is measured
// from the photo, so frames that were exposed alike develop alike.

#include "core/development/raw.h"

#include "core/image/encoding.h"
#include "core/image/rows.h"
#include "core/image/tone_table.h"

namespace edgewise {
namespace {

/// A white-balance preset.
struct NamedLight {
    Parameter::Choice name;
    WhiteBalance light;
};

constexpr auto kNamedLights = std::to_array<NamedLight>({{{"daylight", "Daylight"}, {5500, 10}},
                                                         {{"cloudy", "Cloudy"}, {6500, 10}},
                                                         {{"shade", "Shade"}, {7500, 10}},
                                                         {{"tungsten", "Tungsten"}, {2850, 0}},
                                                         {{"fluorescent", "Fluorescent"}, {3800, 21}},
                                                         {{"flash", "Flash"}, {5500, 0}}});

/// Middle grey in linear light. The tone curve leaves it where it is.
constexpr double kMiddleGrey = 0.18;
/// The linear light that becomes white: a little above where green clips.
constexpr double kCurveWhite = 2;
/// The curve's slope in the shadows, in stops of output for each stop of input, at the default contrast.
constexpr double kCameraSlope = 1.5;
/// The linear light from which the Highlights slider acts: about a stop above grey.
constexpr double kHighlightsStart = 0.4;
/// Highlights scales light by (1 + (light / start)^2) to this power times the slider. At -1, that leaves
/// highlights 0.4 of their contrast.
constexpr double kHighlightsPower = 0.3;

/// The tone curve to the picture's linear light, over the square root of the scene's.
ToneTable rawCurveOf(const Step& step) {
    constexpr int kSpansPerRoot = 512, kGreatestRoot = 16;
    // Naka and Rushton's response, l^n / (l^n + k), scaled to meet grey and white.
    const double n = kCameraSlope * std::exp2(step["contrast"] / 2);
    const double grey = std::pow(kMiddleGrey, n), white = std::pow(kCurveWhite, n);
    const double k = grey * (1 - kMiddleGrey) / (kMiddleGrey - grey / white);
    const double power = kHighlightsPower * step["highlights"];
    return {kGreatestRoot * kSpansPerRoot, kGreatestRoot,
            [&, isCurved = step.is("curve", "camera")](double root) {
                const double light =
                    root * root * std::pow(1 + std::pow(root * root / kHighlightsStart, 2), power);
                const double raised = std::pow(light, n);
                return isCurved ? (1 + k / white) * raised / (raised + k) : light;
            }};
}

/// Applies the curve so that skin and sky keep their hue on the way to white.
void applyRawCurve(const ToneTable& curve, const RgbRows& rows) {
    for (const std::span<float> row : rows) {
        for (float& value : row) value = greater(value, 0);
    }
    applyKeepingHue(
        [&](std::span<float> lights) {
            for (float& light : lights) light = std::sqrt(light);
            curve.applyTo(lights);
        },
        rows);
}

Operation analyseRaw(const Step& step, const StepInput& sensor) {
    const Picture& photo = sensor.photo();
    const RawData& raw = photo.raw.value();
    const Rgb white =
        step.is("balance", "shot") || photo.grey ? raw.white : sensorWhite(raw, whiteBalanceOf(step, raw));
    Rgb gains{};
    for (int c = 0; c < 3; ++c)
        gains[c] = raw.gain * std::exp2(step.number("exposure")) * raw.white[c] / white[c];
    const Matrix3 matrix = multiply(raw.primaries.conversionTo(photo.primaries), diagonal(gains));
    const bool isIdentityCurve = step.is("curve", "linear") && step["highlights"] == 0;
    return pointwise([=, curve = rawCurveOf(step)](const PixelRun& run, int) {
        for (const auto row : run.rgb) toLinear(row);
        multiply(matrix, run.rgb);
        if (!isIdentityCurve) applyRawCurve(curve, run.rgb);
        for (const auto row : run.rgb) toEncoded(row);
    });
}

std::vector<Parameter::Choice> balanceChoices() {
    std::vector<Parameter::Choice> choices{{"shot", "As shot"}};
    for (const NamedLight& named : kNamedLights) choices.push_back(named.name);
    choices.push_back({"custom", "Custom"});
    return choices;
}

}  // namespace

WhiteBalance whiteBalanceOf(const Step& development, const RawData& raw) {
    if (development.is("balance", "shot")) return whiteBalanceFromSensor(raw, raw.white);
    for (const NamedLight& named : kNamedLights) {
        if (development.is("balance", named.name.key)) return named.light;
    }
    return {development["temperature"], development["tint"]};
}

void setWhiteBalance(Step& development, WhiteBalance light) {
    development.set("balance", "custom")
        .setNearest("temperature", light.temperature)
        .setNearest("tint", light.tint);
}

void balanceOnGrey(Step& development, const RawData& raw, Rgb colour) {
    for (int c = 0; c < 3; ++c) colour[c] = greater(toLinear(colour[c]), 1e-5F) * raw.white[c];
    setWhiteBalance(development, whiteBalanceFromSensor(raw, colour));
}

StepType rawDevelopment() {
    using enum Parameter::Kind;
    using enum Parameter::Place;
    return {.key = "raw",
            .version = 2,
            .label = "Raw",
            .summary = "Develop a raw file",
            .parameters =
                {{.key = "balance",
                  .label = "White balance",
                  .help = "The light that the photo was taken in.",
                  .kind = Choice,
                  .choices = balanceChoices(),
                  .place = Canvas},
                 {.key = "temperature",
                  .label = "Temperature",
                  .help = "Of the light. A higher one makes the photo warmer.",
                  .kind = Whole,
                  .least = WhiteBalance::kWarmest,
                  .most = WhiteBalance::kCoolest,
                  .initial = 5500,
                  .unit = "K",
                  .logarithmic = true,
                  .place = Canvas},
                 {.key = "tint",
                  .label = "Tint",
                  .help = "From green to magenta.",
                  .kind = Whole,
                  .least = -WhiteBalance::kMostTint,
                  .most = WhiteBalance::kMostTint,
                  .place = Canvas},
                 {.key = "exposure",
                  .label = "Exposure",
                  .help = "Lighter or darker, in stops, before the tone curve.",
                  .least = -5,
                  .most = 5,
                  .unit = "EV"},
                 {.key = "highlights",
                  .label = "Highlights",
                  .help = "Below 0, brings back skies and skin that have gone white.",
                  .least = -1},
                 {.key = "contrast",
                  .label = "Contrast",
                  .help = "The steepness of the tone curve.",
                  .least = -1,
                  .shownWhen = {"curve", "camera"}},
                 {.key = "curve",
                  .label = "Tone curve",
                  .help = "Linear keeps the light as it was measured, for a Tone map step or an HDR export.",
                  .kind = Choice,
                  .choices = {{"camera", "Like a camera"}, {"linear", "Linear"}},
                  .place = Advanced}},
            .analyse = analyseRaw};
}

}  // namespace edgewise
