// The Adjust step. In linear light it applies highlights and shadows, then white balance, exposure and
// saturation as one matrix. On encoded values it then applies levels and contrast, whites and blacks, and
// vibrance. Only highlights and shadows look beyond the pixel itself: see adjust_tones.h.

#include "core/steps/adjust.h"

#include <numeric>

#include "core/image/encoding.h"
#include "core/steps/adjust_tones.h"

namespace edgewise {
namespace {

/// The gain of a channel, in stops, for each unit of the warmth and tint sliders.
constexpr float kStopsPerUnit = 1.5F;

/// Whether highlights or shadows are in use. Only they need the base layer of the whole picture.
bool needsBaseLayer(const Step& step) {
    return step["shadows"] != 0 || step["highlights"] != 0;
}

/// The step's sliders, converted to the numbers that the pixel loops use.
struct Adjustment {
    /// `gains` are white balance and exposure in linear light; `luminance` is each channel's weight in Y.
    Rgb gains, luminance;
    /// `black` and `white` are the encoded input levels; `blacks` and `whites` are offsets to 0 and to 1.
    float contrast, saturation, vibrance, black, white, blacks, whites;
    /// The gains of highlights and shadows, in stops. Null if both sliders are at 0.
    std::shared_ptr<const CurveGrid> gainCurves;

    /// Stretches an encoded value between the black and white points, then applies a rational S-curve through
    /// 0, 1/2 and 1, whose slope in the middle is `contrast`.
    float contrastCurve(float value) const {
        const float stretched = (value - black) / (white - black);
        const float offset = within(2 * stretched - 1, -1, 1);
        return stretched + 0.5F * (offset * contrast / (1 + (contrast - 1) * std::abs(offset)) - offset);
    }

    /// Each of the two sliders bends its own end of the tone range, and hardly moves the middle.
    float whitesAndBlacks(float value) const {
        const float inside = within(value, 0, 1);
        return value + whites * square(square(inside)) + blacks * square(square(1 - inside)) * (1 - inside);
    }

    /// Applies highlights and shadows to a row of linear light. A colour that is only darkened looks muddy,
    /// and a lifted one garish, so saturation rises with darkening and falls with lifting.
    void applyLocalGains(const RgbRows& rows, int left, int y, int shrink) const {
        constexpr float kChromaGainPerStop = 0.18F, kChromaLossPerStop = 0.07F;
        const auto [red, green, blue] = rows;
        RunValues stops, gain;
        LightMeter{luminance, kAdjustFloor}.read(rows, stops.first(red.size()));
        gainCurves->lookUp(left, y, shrink, stops.first(red.size()));
        std::copy_n(stops.begin(), red.size(), gain.begin());
        fromStops(gain.first(red.size()));
        const Rgb weights = luminance;
#pragma GCC ivdep
        for (std::size_t x = 0; x < red.size(); ++x) {
            const float grey = weights[0] * red[x] + weights[1] * green[x] + weights[2] * blue[x],
                        least = lesser(lesser(red[x], green[x]), blue[x]),
                        gamutRoom = within(least / (grey - least + 1e-6F), 0, 1);
            const float chromaGain = 1 + kChromaGainPerStop * gamutRoom * within(-stops[x], 0, 1) -
                                     kChromaLossPerStop * greater(stops[x], 0);
            red[x] = gain[x] * (grey + chromaGain * (red[x] - grey));
            green[x] = gain[x] * (grey + chromaGain * (green[x] - grey));
            blue[x] = gain[x] * (grey + chromaGain * (blue[x] - grey));
        }
    }

    /// Scales the chroma of encoded colours. Dull colours change most, and skin tones half as much as others.
    void applyVibrance(const RgbRows& rows) const {
        const auto [red, green, blue] = rows;
        const auto [amount, weights] = std::pair(vibrance, luminance);
#pragma GCC ivdep
        for (std::size_t x = 0; x < red.size(); ++x) {
            const float r = red[x], g = green[x], b = blue[x], most = greater(greater(r, g), b),
                        chroma = most - lesser(lesser(r, g), b);
            const float dullness = 1 - lesser(chroma / (std::abs(most) + 1e-4F), 1),
                        skin = within(4 * lesser(r - g, g - b) / (chroma + 1e-4F), 0, 1);
            const float grey = weights[0] * r + weights[1] * g + weights[2] * b,
                        change = amount * dullness * (1 - skin / 2);
            red[x] += change * (r - grey);
            green[x] += change * (g - grey);
            blue[x] += change * (b - grey);
        }
    }

    /// Adjusts an encoded row in place. It starts at (x, y) in the picture shrunk by `shrink`.
    void applyTo(const RgbRows& rows, int x, int y, int shrink) const {
        const Adjustment self = *this;  // A copy, so the compiler knows that the rows cannot alias it.
        if (gains != Rgb{1, 1, 1} || saturation != 1 || gainCurves) {
            for (const std::span<float> row : rows) toLinear(row);
            if (gainCurves) applyLocalGains(rows, x, y, shrink);
            Matrix3 mix{};
            for (int c = 0; c < 3; ++c) {
                for (int k = 0; k < 3; ++k)
                    mix[c][k] = gains[k] * ((1 - saturation) * luminance[k] + (c == k ? saturation : 0));
            }
            if (mix != diagonal({1, 1, 1})) multiply(mix, rows);
            for (const std::span<float> row : rows) toEncoded(row);
        }
        for (const std::span<float> row : rows) {
            if (contrast != 1 || black != 0 || white != 1) {
                for (float& value : row) value = self.contrastCurve(value);
            }
            if (whites == 0 && blacks == 0) continue;
            for (float& value : row) value = self.whitesAndBlacks(value);
        }
        if (vibrance != 0) applyVibrance(rows);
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
        .gainCurves =
            needsBaseLayer(step) ? std::make_shared<const CurveGrid>(localGains(step, input)) : nullptr};
    // Dividing by the luminance of the white-balance gains keeps a grey as bright as it was.
    const float balanceLuminance = std::inner_product(adjustment.gains.begin(), adjustment.gains.end(),
                                                      adjustment.luminance.begin(), 0.F);
    for (float& gain : adjustment.gains) gain *= std::exp2(step.number("exposure")) / balanceLuminance;
    Operation operation = pointwise(
        [adjustment](const PixelRun& run, int shrink) { adjustment.applyTo(run.rgb, run.x, run.y, shrink); });
    operation.heldBytes = adjustment.gainCurves ? adjustment.gainCurves->bytes() : 0;
    return operation;
}

/// A step with a mask is there for one thing, and is named after the slider that has moved farthest.
std::string_view purposeOfAdjust(const Step& step) {
    if (step.isOn("monochrome")) return "Black and white";
    if (step.mask.empty()) return {};
    struct Words {
        std::string_view key, less, more;
    };
    constexpr std::array kWords{
        Words{"exposure", "Darken", "Brighten"},   Words{"contrast", "Flatten", "Contrast"},
        Words{"highlights", "Darken", "Brighten"}, Words{"shadows", "Darken", "Brighten"},
        Words{"whites", "Darken", "Brighten"},     Words{"blacks", "Darken", "Brighten"},
        Words{"vibrance", "Mute", "Saturate"},     Words{"saturation", "Mute", "Saturate"},
        Words{"warmth", "Cool", "Warm"},           Words{"tint", "Tint", "Tint"}};
    const auto travel = [&](const Words& words) {
        return step[words.key] - step.parameter(words.key).neutral;
    };
    const Words& most =
        *std::ranges::max_element(kWords, {}, [&](const Words& words) { return std::abs(travel(words)); });
    return travel(most) == 0 ? "" : travel(most) < 0 ? most.less : most.more;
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
                       {.key = "warmth", .label = "Warmth", .help = "From blue to amber.", .least = -1},
                       {.key = "tint", .label = "Tint", .help = "From green to magenta.", .least = -1},
                       {.key = "vibrance",
                        .label = "Vibrance",
                        .help = "Strengthens dull colours most, and goes gently on skin.",
                        .least = -1,
                        .shownWhen = {"monochrome", false}},
                       {.key = "saturation",
                        .label = "Saturation",
                        .help = "From grey to twice as colourful.",
                        .most = 2,
                        .initial = 1,
                        .neutral = 1,
                        .shownWhen = {"monochrome", false}},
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
                        .neutral = 1,
                        .place = Advanced}},
        .presets = {{"Punchy", {{"contrast", 0.35}, {"saturation", 1.2}}},
                    {"Soft", {{"contrast", -0.25}, {"saturation", 0.85}, {"black", -0.03}}},
                    {"Open shadows", {{"shadows", 0.6}, {"highlights", -0.4}, {"blacks", -0.15}}},
                    {"Black and white", {{"monochrome", true}, {"contrast", 0.3}}}},
        .startsNeutral = true,
        .addsColour = true,
        .unmixes = true,
        .analyse = analyseAdjust,
        .spread = [](const Step& step) { return needsBaseLayer(step) ? std::nullopt : std::optional(0); },
        .purpose = purposeOfAdjust};
}

}  // namespace edgewise
