// The Dodge and burn step. Its strokes paint a map from -1 (burnt) to 1 (dodged), which sets each pixel's
// exposure. All three channels get the same gain in linear light, so the hue stays.
//
// A photo's lights are less saturated than its midtones. At equal saturation, a burnt highlight would look
// grey and dodged skin orange, so the saturation then follows the new tone.

#include "core/edit/brushwork.h"
#include "core/image/colour_models.h"
#include "core/image/encoding.h"

namespace edgewise {
namespace {

/// Saturation is taken to fall evenly with the encoded grey, and to reach 0 at this one, beyond white.
constexpr float kColourlessGrey = 1.3F;

/// The strokes, and the value towards which each item of them paints the map.
struct DodgeMap {
    Brushwork brushwork;
    std::vector<float> targets;

    DodgeMap(const Step& step, Size photo) : brushwork(step, photo) {
        for (const Values& item : step.list("brushwork"))
            targets.push_back(item.is("way", "dodge") ? 1 : item.is("way", "burn") ? -1 : 0);
    }

    Image paintedOver(Image map, Brushwork::Span strokes, int shrink, const std::stop_token& stop) const {
        for (const BrushStroke& each : strokes) {
            const Rect part = each.partOf(map.bounds(), shrink);
            if (part.empty()) continue;
            throwIfStopped(stop);
            const Image coverage = each.tip.coverageOf(*each.stroke, part, map.frame(), shrink);
            const Rect box = coverage.bounds();
            parallelRows(box.top, box.bottom, [&](int y) {
                vectorised([&, target = targets[each.item]] {
                    float* value = map.at(0, box.left, y);
                    for (const float share : coverage.row(0, y)) {
                        *value += share * (target - *value);
                        ++value;
                    }
                });
            });
        }
        return map;
    }

    Image render(const StepInput& input, Rect region, int shrink) const {
        const auto blank = [&](Rect part) { return filledImage(part, input.size().shrunk(shrink), 1, 0); };
        const auto paint = [&](Brushwork::Span strokes, Rect part, const Brushwork::Load& under) {
            return paintedOver(under(part), strokes, shrink, input.stop());
        };
        return brushwork.render(input, {}, region, shrink, blank, paint);
    }
};

/// Turns the map's values into changes of exposure.
struct DodgeExposure {
    float dodge, burn;  ///< In stops, where the map is 1 and -1.
    /// The share of that which black, middle grey and white get. A quadratic Bezier curve joins them.
    std::array<float, 3> shares;
    float colour;  ///< How far the saturation follows the tone, from 0 to 1.

    explicit DodgeExposure(const Step& step)
        : dodge(step.number("dodge")),
          burn(step.number("burn")),
          shares(step.is("tones", "shadows")      ? std::array{1.F, 0.F, 0.F}
                 : step.is("tones", "midtones")   ? std::array{0.F, 2.F, 0.F}
                 : step.is("tones", "highlights") ? std::array{0.F, 0.F, 1.F}
                                                  : std::array{1.F, 1.F, 1.F}),
          colour(step.number("colour")) {}

    void apply(const PixelRun& run, const float* map) const {
        if (std::all_of(map, map + run.size(), [](float value) { return value == 0; })) return;
        RunValues<> gains;
        for (std::size_t x = 0; x < run.size(); ++x) {
            const float grey = within(greyOf(run.rgb[0][x], run.rgb[1][x], run.rgb[2][x]), 0, 1);
            const float share =
                shares[0] * square(1 - grey) + shares[1] * 2 * grey * (1 - grey) + shares[2] * square(grey);
            gains[x] = share * (dodge * greater(map[x], 0) + burn * lesser(map[x], 0));
        }
        fromStops(gains.first(run.size()));
        RunBuffer buffer;
        const RgbRows light = buffer.copyOf(run).rgb;
        for (const std::span<float> channel : light) toLinear(channel);
        for (std::size_t x = 0; x < run.size(); ++x) {
            // Dodging eases off as the brightest channel nears white. Clipping that would shift the hue.
            const float brightest = within(greater(light[0][x], greater(light[1][x], light[2][x])), 0, 1);
            gains[x] /= 1 + brightest * greater(gains[x] - 1, 0);
        }
        for (int c = 0; c < 3; ++c) {
            for (std::size_t x = 0; x < run.size(); ++x) light[c][x] *= gains[x];
            toEncoded(light[c]);
        }
#pragma GCC ivdep
        for (std::size_t x = 0; x < run.size(); ++x) {
            const Rgb before{run.rgb[0][x], run.rgb[1][x], run.rgb[2][x]},
                after = resaturated(before, {light[0][x], light[1][x], light[2][x]});
            const bool isPainted = map[x] != 0;
            run.rgb[0][x] = isPainted ? after[0] : before[0];
            run.rgb[1][x] = isPainted ? after[1] : before[1];
            run.rgb[2][x] = isPainted ? after[2] : before[2];
        }
    }

    Rgb resaturated(const Rgb& before, const Rgb& after) const {
        const float was = greyOf(before[0], before[1], before[2]),
                    grey = greyOf(after[0], after[1], after[2]);
        const float wanted =
            (kColourlessGrey - within(grey, 0, 1)) / (kColourlessGrey - within(was, 0, 1)) - 1;
        // The lowest channel loses at most half, so that a vivid colour stays in gamut.
        const float lowest = lesser(after[0], lesser(after[1], after[2]));
        const float more = colour * lesser(wanted, 0.5F * greater(lowest, 0) / greater(grey - lowest, 1e-6F));
        return {after[0] + more * (after[0] - grey), after[1] + more * (after[1] - grey),
                after[2] + more * (after[2] - grey)};
    }
};

Operation analyseDodge(const Step& step, const StepInput& input) {
    const auto map = std::make_shared<const DodgeMap>(step, input.size());
    if (map->brushwork.empty()) return {};
    const auto prepare = [map, exposure = DodgeExposure(step)](const StepInput& from, const RunFunction&,
                                                               Rect region, int shrink) -> RunFunction {
        return [exposure, values = share(map->render(from, region, shrink))](const PixelRun& run) {
            vectorised([&] { exposure.apply(run, values->at(0, run.x, run.y)); });
        };
    };
    return {.kind = Operation::Kind::Pointwise, .prepare = prepare, .heldBytes = map->brushwork.bytes()};
}

Rect dodgeDifference(const Step& before, const Step& after, Size photo) {
    const bool onlyStrokes =
        std::ranges::all_of(std::array{"dodge", "burn", "colour", "tones"},
                            [&](const char* key) { return before.value(key) == after.value(key); });
    return onlyStrokes ? brushworkDifference(before, after, photo) : photo.rect();
}

/// Shows the change in lightness on middle grey, at twice its size.
void showDodging(Image& result, const Image& input) {
    forEachPixel(result.bounds(), [&](int x, int y) {
        const float shown = 0.5F + 2 * (greyAt(result, x, y) - greyAt(input, x, y));
        for (int c = 0; c < 3; ++c) result(c, x, y) = shown;
    });
}

Parameter dodgeStops(std::string_view key, std::string_view label, std::string_view help) {
    return {.key = key, .label = label, .help = help, .most = 4, .initial = 1.5, .unit = "EV"};
}

}  // namespace

StepType dodgeStep() {
    return {.key = "dodge",
            .label = "Dodge and burn",
            .group = StepGroup::Retouch,
            .summary = "Lighten and darken with a brush, keeping the colour",
            .parameters = {dodgeStops("dodge", "Dodge", "How much lighter a fully dodged place gets."),
                           dodgeStops("burn", "Burn", "How much darker a fully burnt place gets."),
                           {.key = "colour",
                            .label = "Keep colour",
                            .help = "Keeps burnt lights from turning grey, and dodged skin orange. At 0 the "
                                    "strokes act as exposure does.",
                            .initial = 1},
                           {.key = "tones",
                            .label = "Tones",
                            .help = "The tones that this step's strokes change most.",
                            .kind = Parameter::Kind::Choice,
                            .choices = {{"all", "All"},
                                        {"shadows", "Shadows"},
                                        {"midtones", "Midtones"},
                                        {"highlights", "Highlights"}}},
                           brushworkParameter(
                               {{.key = "way",
                                 .kind = Parameter::Kind::Choice,
                                 .choices = {{"dodge", "Dodge"}, {"burn", "Burn"}, {"erase", "Erase"}}}})},
            .views = {{.label = "Strokes", .help = "What the strokes change, on grey.", .show = showDodging}},
            .analyse = analyseDodge,
            .extent = brushworkExtent,
            .difference = dodgeDifference,
            .spread = [](const Step&) { return std::optional(0); }};
}

}  // namespace edgewise
