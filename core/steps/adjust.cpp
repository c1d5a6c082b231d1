#include "core/steps/adjust.h"

#include <numeric>

#include "core/edit/row_render.h"
#include "core/image/encoding.h"
#include "core/steps/adjust_tones.h"

namespace edgewise {
namespace {

constexpr float kStopsPerUnit = 1.5F;  // Of warmth and tint.

bool actsOnBase(const Step& step) {
    return step["shadows"] != 0 || step["highlights"] != 0;
}

struct Adjustment {
    Rgb gains, luminance;
    float contrast, saturation, vibrance, black, white, blacks, whites;
    std::shared_ptr<const CurveGrid> local;  ///< Gains in stops; null if there are none.

    /// A rational S-curve through black, middle and white, whose slope in the middle is `contrast`.
    float curve(float value) const {
        const float stretched = (value - black) / (white - black);
        const float offset = within(2 * stretched - 1, -1, 1);
        return stretched + 0.5F * (offset * contrast / (1 + (contrast - 1) * std::abs(offset)) - offset);
    }

    /// Each bends its own end, and hardly moves the middle.
    float ends(float value) const {
        const float inside = within(value, 0, 1);
        return value + whites * square(square(inside)) + blacks * square(square(1 - inside)) * (1 - inside);
    }

    /// Of linear light. A colour that is only darkened looks muddy, and a lifted one garish, so both are made
    /// up for.
    void relight(const RgbRows& rows, int left, int y, int shrink) const {
        constexpr float kVividPerStop = 0.18F, kPalePerStop = 0.07F;
        std::vector<float> stops(rows[0].size());
        LightMeter{luminance, kAdjustFloor}.read(rows, stops);
        local->lookUp(left, y, shrink, stops);
        std::vector<float> gain = stops;
        fromStops(gain);
        const auto [red, green, blue] = rows;
        const Rgb shares = luminance;
#pragma GCC ivdep
        for (std::size_t x = 0; x < gain.size(); ++x) {
            const float grey = shares[0] * red[x] + shares[1] * green[x] + shares[2] * blue[x],
                        least = lesser(lesser(red[x], green[x]), blue[x]),
                        room = within(least / (grey - least + 1e-6F), 0, 1);
            const float vivid =
                1 + kVividPerStop * room * within(-stops[x], 0, 1) - kPalePerStop * greater(stops[x], 0);
            red[x] = gain[x] * (grey + vivid * (red[x] - grey));
            green[x] = gain[x] * (grey + vivid * (green[x] - grey));
            blue[x] = gain[x] * (grey + vivid * (blue[x] - grey));
        }
    }

    /// Dull colours change most, and those of skin half as much as others.
    void enliven(const RgbRows& rows) const {
        const auto [red, green, blue] = rows;
        const auto [amount, shares] = std::pair(vibrance, luminance);
#pragma GCC ivdep
        for (std::size_t x = 0; x < red.size(); ++x) {
            const float r = red[x], g = green[x], b = blue[x], most = greater(greater(r, g), b),
                        span = most - lesser(lesser(r, g), b);
            const float dullness = 1 - lesser(span / (std::abs(most) + 1e-4F), 1),
                        skin = within(4 * lesser(r - g, g - b) / (span + 1e-4F), 0, 1);
            const float grey = shares[0] * r + shares[1] * g + shares[2] * b,
                        change = amount * dullness * (1 - skin / 2);
            red[x] += change * (r - grey);
            green[x] += change * (g - grey);
            blue[x] += change * (b - grey);
        }
    }

    void applyTo(const RgbRows& rows, int x, int y, int shrink) const {
        const Adjustment self = *this;  // So that the compiler knows no write changes it.
        if (gains != Rgb{1, 1, 1} || saturation != 1 || local) {
            for (const std::span<float> row : rows) toLinear(row);
            if (local) relight(rows, x, y, shrink);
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
            if (whites == 0 && blacks == 0) continue;
            for (float& value : row) value = self.ends(value);
        }
        if (vibrance != 0) enliven(rows);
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
        .vibrance = step.number("vibrance"),
        .black = step.number("black"),
        .white = step.number("white"),
        .blacks = kBlacksRange * step.number("blacks"),
        .whites = kWhitesRange * step.number("whites"),
        .local = actsOnBase(step) ? std::make_shared<const CurveGrid>(localGains(step, input)) : nullptr};
    const float brightening = std::inner_product(adjustment.gains.begin(), adjustment.gains.end(),
                                                 adjustment.luminance.begin(), 0.F);
    for (float& gain : adjustment.gains) gain *= std::exp2(step.number("exposure")) / brightening;
    return {.render = renderByRows([adjustment](const RgbRows& rows, int x, int y, int shrink) {
                adjustment.applyTo(rows, x, y, shrink);
            }),
            .held = adjustment.local ? adjustment.local->bytes() : 0};
}

}  // namespace

void neutralise(Step& adjust, Rgb colour) {
    for (float& value : colour) value = std::log2(greater(toLinear(value), 1e-4F)) / kStopsPerUnit;
    adjust.setNearest("warmth", (colour[2] - colour[0]) / 2)
        .setNearest("tint", colour[1] - (colour[0] + colour[2]) / 2);
}

StepType adjustStep() {
    using enum Parameter::Place;
    return {
        .key = "adjust",
        .label = "Adjust",
        .summary = "Exposure, highlights and shadows, white balance, colour and black and white",
        .parameters = {{.key = "exposure",
                        .label = "Exposure",
                        .help = "Lighter or darker, in stops.",
                        .least = -5,
                        .most = 5,
                        .unit = "EV",
                        .sliderEnd = 2.5},
                       {.key = "contrast",
                        .label = "Contrast",
                        .help = "Steepens or flattens the middle tones, without clipping.",
                        .least = -1},
                       {.key = "highlights",
                        .label = "Highlights",
                        .help = "Darkens or lightens bright areas, and keeps their texture.",
                        .least = -1},
                       {.key = "shadows",
                        .label = "Shadows",
                        .help = "Lightens or darkens dark areas, and keeps their texture.",
                        .least = -1},
                       {.key = "whites", .label = "Whites", .help = "Moves the lightest tones.", .least = -1},
                       {.key = "blacks", .label = "Blacks", .help = "Moves the darkest tones.", .least = -1},
                       {.key = "vibrance",
                        .label = "Vibrance",
                        .help = "Strengthens dull colours most, and goes gently on skin.",
                        .least = -1,
                        .shownWhen = {"monochrome", false}},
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
                    {"Open shadows", {{"shadows", 0.6}, {"highlights", -0.4}, {"blacks", -0.15}}},
                    {"Black and white", {{"monochrome", true}, {"contrast", 0.3}}}},
        .addsColour = true,
        .unmixes = true,
        .analyse = analyseAdjust,
        .spread = [](const Step& step) { return actsOnBase(step) ? std::nullopt : std::optional(0); }};
}

}  // namespace edgewise
