#include "core/steps/adjust.h"

#include <numeric>

#include "core/image/encoding.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

constexpr float kStopsPerUnit = 1.5F;  // Of warmth and tint.

struct Adjustment {
    Rgb gains, luminance;
    float contrast, saturation, black, white;

    /// A rational S-curve through black, middle and white, whose slope in the middle is `contrast`.
    float curve(float value) const {
        const float stretched = (value - black) / (white - black);
        const float offset = within(2 * stretched - 1, -1, 1);
        return stretched + 0.5F * (offset * contrast / (1 + (contrast - 1) * std::abs(offset)) - offset);
    }

    void applyTo(const RgbRows& rows) const {
        const Adjustment self = *this;  // So that the compiler knows no write changes it.
        if (gains != Rgb{1, 1, 1} || saturation != 1) {
            for (const std::span<float> row : rows) toLinear(row);
            Matrix3 mix{};
            for (int c = 0; c < 3; ++c) {
                for (int k = 0; k < 3; ++k)
                    mix[c][k] = gains[k] * ((1 - saturation) * luminance[k] + (c == k ? saturation : 0));
            }
            multiply(mix, rows);
            for (const std::span<float> row : rows) toEncoded(row);
        }
        for (const std::span<float> row : rows) {
            for (float& value : row) value = self.curve(value);
        }
    }
};

Operation analyseAdjust(const Step& step, const StepInput& input) {
    if (step.values() == Values(step.declared())) return {};
    const float warmth = kStopsPerUnit * step.number("warmth");
    Adjustment adjustment{
        .gains = {std::exp2(warmth), std::exp2(-kStopsPerUnit * step.number("tint")), std::exp2(-warmth)},
        .luminance = input.photo().primaries.luminance(),
        .contrast = std::exp2(step.number("contrast")),
        .saturation = step.isOn("monochrome") ? 0 : step.number("saturation"),
        .black = step.number("black"),
        .white = step.number("white")};
    const float brightening = std::inner_product(adjustment.gains.begin(), adjustment.gains.end(),
                                                 adjustment.luminance.begin(), 0.F);
    for (float& gain : adjustment.gains) gain *= std::exp2(step.number("exposure")) / brightening;
    return {.render = [adjustment](const StepInput& from, Rect region, int shrink) {
        Image result = from.pixels(region, shrink)->copy(region);
        parallelRows(
            region.top, region.bottom, [&](int y) { adjustment.applyTo(rgbRows(result, y)); }, from.stop());
        return result;
    }};
}

}  // namespace

void neutralise(Step& adjust, Rgb colour) {
    for (float& value : colour) value = std::log2(greater(toLinear(value), 1e-4F)) / kStopsPerUnit;
    adjust.setNearest("warmth", (colour[2] - colour[0]) / 2)
        .setNearest("tint", colour[1] - (colour[0] + colour[2]) / 2);
}

StepType adjustStep() {
    using enum Parameter::Place;
    return {.key = "adjust",
            .label = "Adjust",
            .summary = "Exposure, white balance, contrast, saturation and black and white",
            .parameters = {{.key = "exposure",
                            .label = "Exposure",
                            .help = "Lighter or darker, in stops.",
                            .least = -5,
                            .most = 5,
                            .unit = "EV"},
                           {.key = "contrast",
                            .label = "Contrast",
                            .help = "Steepens or flattens the middle tones, without clipping.",
                            .least = -1},
                           {.key = "saturation",
                            .label = "Saturation",
                            .help = "1 is as photographed.",
                            .most = 2,
                            .initial = 1,
                            .shownWhen = {"monochrome", false}},
                           {.key = "warmth", .label = "Warmth", .help = "From blue to amber.", .least = -1},
                           {.key = "tint",
                            .label = "Tint",
                            .help = "From green to magenta.",
                            .least = -1,
                            .place = Advanced},
                           {.key = "monochrome",
                            .label = "Black and white",
                            .help = "Warmth and tint then act like a coloured filter.",
                            .kind = Parameter::Kind::Switch},
                           {.key = "black",
                            .label = "Black point",
                            .help = "The tone that becomes black.",
                            .least = -0.2,
                            .most = 0.4,
                            .place = Advanced},
                           {.key = "white",
                            .label = "White point",
                            .help = "The tone that becomes white.",
                            .least = 0.5,
                            .most = 1.5,
                            .initial = 1,
                            .place = Advanced}},
            .presets = {{"Punchy", {{"contrast", 0.35}, {"saturation", 1.2}}},
                        {"Soft", {{"contrast", -0.25}, {"saturation", 0.85}, {"black", -0.03}}},
                        {"Black and white", {{"monochrome", true}, {"contrast", 0.3}}}},
            .addsColour = true,
            .unmixes = true,
            .analyse = analyseAdjust,
            .spread = [](const Step&) { return 0; }};
}

}  // namespace edgewise
