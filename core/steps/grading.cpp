// The Colour grading step. It adds a tint of zero luma, and a change of lightness, to each of three
// overlapping ranges of tones. Both fade out towards black and white, which therefore stay neutral.

#include "core/steps/grading.h"

#include "core/edit/step.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// At full travel and middle grey, in encoded values: the spread between a tint's channels, and the change of
/// lightness. More of the latter would reverse tones near black and white.
constexpr float kMostTint = 0.22F, kMostLightness = 0.11F;

/// The tint for a hue of the sRGB colour wheel, in the photo's primaries.
Rgb tintOf(float degrees, float strength, const Primaries& primaries) {
    Rgb colour{};
    for (int c = 0; c < 3; ++c) {
        const float away = std::abs(std::remainder(degrees - 120.F * float(c), 360.F)) / 60;
        colour[c] = 0.5F + kMostTint * strength * (within(2 - away, 0, 1) - 0.5F);
    }
    colour = convertPrimaries(colour, Primaries::srgb(), primaries);
    const Rgb weights = primaries.luminance();
    const float luma = weights[0] * colour[0] + weights[1] * colour[1] + weights[2] * colour[2];
    for (float& value : colour) value -= luma;
    return colour;
}

struct Grading {
    Rgb luminance;
    Matrix3 tints;  ///< A row for each range.
    Rgb lightness;  ///< By range.
    float bias;     ///< The odds by which a tone counts as lighter than it is.

    void applyTo(const RgbRows& rows) const {
        const Grading self = *this;  // A copy, so the compiler knows that the rows cannot alias it.
        const auto [red, green, blue] = rows;
#pragma GCC ivdep
        for (std::size_t x = 0; x < red.size(); ++x) {
            const float luma = within(
                self.luminance[0] * red[x] + self.luminance[1] * green[x] + self.luminance[2] * blue[x], 0,
                1);
            const float tone = luma * self.bias / (1 + (self.bias - 1) * luma);
            const float dark = smoothStep(0.65F, 0, tone), light = smoothStep(0.35F, 1, tone),
                        middle = 1 - dark - light;
            const float room = luma * (1 - luma), fade = 2 * room / (room + 0.25F),
                        lift = 4 * room *
                               (dark * self.lightness[0] + middle * self.lightness[1] +
                                light * self.lightness[2]);
            const auto change = [&](int c) {
                return lift + fade * (dark * self.tints[0][c] + middle * self.tints[1][c] +
                                      light * self.tints[2][c]);
            };
            red[x] += change(0);
            green[x] += change(1);
            blue[x] += change(2);
        }
    }
};

Operation analyseGrading(const Step& step, const StepInput& input) {
    const auto isUnused = [&](const GradingRange& range) {
        return step[range.strength] == 0 && step[range.lightness] == 0;
    };
    if (std::ranges::all_of(kGradingRanges, isUnused)) return {};
    const Primaries& primaries = input.photo().primaries;
    Grading grading{.luminance = primaries.luminance(), .bias = std::exp2(2 * step.number("balance"))};
    for (std::size_t i = 0; i < kGradingRanges.size(); ++i) {
        const GradingRange& range = kGradingRanges[i];
        grading.tints[i] = tintOf(step.number(range.hue), step.number(range.strength), primaries);
        grading.lightness[i] = kMostLightness * step.number(range.lightness);
    }
    return pointwise([grading](const PixelRun& run, int) { grading.applyTo(run.rgb); });
}

std::vector<Parameter> gradingParameters() {
    using enum Parameter::Place;
    std::vector<Parameter> all;
    for (const GradingRange& range : kGradingRanges) {
        all.insert(all.end(), {{.key = range.hue,
                                .label = range.hueLabel,
                                .help = "Red is at 0, green at 120 and blue at 240.",
                                .kind = Parameter::Kind::Whole,
                                .most = 360,
                                .unit = "°",
                                .place = Advanced},
                               {.key = range.strength,
                                .label = range.strengthLabel,
                                .help = "How much of that hue is added.",
                                .place = Advanced},
                               {.key = range.lightness,
                                .label = range.label,
                                .help = "Darkens or lightens these tones.",
                                .least = -1}});
    }
    all.push_back({.key = "balance",
                   .label = "Balance",
                   .help = "Below 0 more tones count as shadows, and above 0 as highlights.",
                   .least = -1});
    return all;
}

}  // namespace

StepType gradingStep() {
    const auto split = [](double darkHue, double dark, double lightHue, double light) {
        return std::vector<Setting>{{"shadows-hue", darkHue},
                                    {"shadows-strength", dark},
                                    {"highlights-hue", lightHue},
                                    {"highlights-strength", light}};
    };
    return {.key = "grading",
            .label = "Colour grading",
            .group = StepGroup::Finishing,
            .summary = "Tint the shadows, middle tones and highlights",
            .parameters = gradingParameters(),
            .presets = {{"Teal and orange", split(195, 0.45, 35, 0.5)},
                        {"Golden hour", split(20, 0.2, 42, 0.65)},
                        {"Cool shadows", split(220, 0.4, 0, 0)},
                        {"Sepia toning",
                         {{"shadows-hue", 25},
                          {"shadows-strength", 0.5},
                          {"midtones-hue", 32},
                          {"midtones-strength", 0.7},
                          {"highlights-hue", 42},
                          {"highlights-strength", 0.7}}}},
            .startsNeutral = true,
            .addsColour = true,
            .unmixes = true,
            .analyse = analyseGrading,
            .spread = [](const Step&) { return std::optional(0); }};
}

}  // namespace edgewise
