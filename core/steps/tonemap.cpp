// Section 4.3. The base layer of log light is compressed and its detail kept. The paper stops there, and the
// result looks flat. So the stops that few pixels use are compressed most, and a curve with a shoulder and a
// black point follows, fitted to the whole picture.

#include "core/edit/row_render.h"
#include "core/edit/sampling.h"
#include "core/edit/step.h"
#include "core/image/colour_models.h"
#include "core/image/encoding.h"
#include "core/solve/tone/base_layer.h"
#include "core/solve/tone/light_meter.h"
#include "core/solve/tone/tone_curves.h"

namespace edgewise {
namespace {

constexpr std::int64_t kOverviewPixels = 200'000;

/// What differs between measured light and an ordinary photo, which has been through a camera's curve
/// already.
struct Tuning {
    float baseStops;  ///< The range that full compression leaves to the bulk of the base layer.
    float detailExponent;
    float saturation;  ///< Compressed tones with their colour ratios unchanged look garish.
    float mostClearing;
};
constexpr Tuning kForLight{1.5F, 1, 0.88F, 1.25F}, kForPhotos{1.8F, 0.5F, 1, 1};
constexpr float kMildestCompression = 0.7F;  // So that the slider acts on a flat photo too.

// The floor under the logarithm: as shares of the brightest light or of the deep shadows, and times the
// noise.
constexpr float kFloorOfLight = 0x1p-22F, kFloorOfPhotos = 0x1p-10F, kFloorBelowShadows = 8,
                kFloorOfNoise = 6;
// Percentiles that stand for the ends of a range, so that a few pixels decide nothing.
constexpr double kDarkest = 0.005, kDeepShadows = 0.02, kBrightest = 0.999, kBulkEnds = 0.1;
// A photo has blown areas if this share of it lies within this much of white.
constexpr double kBlownShare = 0.005;
constexpr float kBlownWithin = 0.03F;

struct ToneMap {
    LightMeter meter;
    CurveGrid gains;
    float saturation;
    float noise;  ///< In light no stronger than this, colour is not believed.
    ScreenCurve screen;

    void mapRow(const RgbRows& rows, int x, int y, int shrink) const {
        for (const std::span<float> row : rows) toLinear(row);
        std::vector<float> stops(rows[0].size());
        meter.read(rows, stops);
        std::vector<float> shown = stops;
        gains.lookUp(x, y, shrink, shown);
        std::ranges::transform(shown, stops, shown.begin(), std::plus());
        screen.show(shown);
        const auto [red, green, blue] = rows;
        // Copies, so that the compiler knows no write changes them.
        const auto [light, vivid, doubt] = std::tuple(meter, saturation, square(noise));
#pragma GCC ivdep
        for (std::size_t i = 0; i < shown.size(); ++i) {
            const float r = greater(red[i], 0), g = greater(green[i], 0), b = greater(blue[i], 0);
            const float before = light.lightOf(r, g, b) + 1e-30F;
            const float after = shown[i] * before / (before + light.floor);
            // Colour is restored by ratios, and gives way where a channel would leave the screen's range.
            const float room = lesser((1 - after) / (greater(greater(r, g), b) - before + 1e-20F),
                                      after / (before - lesser(lesser(r, g), b) + 1e-20F));
            const float colour = within(room, 0, vivid * after * before / (square(before) + doubt + 1e-36F));
            red[i] = after + colour * (r - before);
            green[i] = after + colour * (g - before);
            blue[i] = after + colour * (b - before);
        }
        for (const std::span<float> row : rows) toEncoded(row);
    }
};

/// Of a shrunk picture's `stops`.
std::vector<float> sampleThrough(const CurveGrid& curves, const Image& stops, const Image* alpha,
                                 int shrink) {
    Image values = stops.copy();
    parallelRows(0, values.height(), [&](int y) { curves.lookUp(0, y, shrink, values.row(0, y)); });
    return sampleOf(values, alpha);
}

/// Measured light has no brightness of its own, and is keyed to middle grey. But what is lost in noise must
/// stay dark, and strong colours, which the meter reads above their luminance, must not leave the picture
/// dim.
ScreenAims aimsForLight(const Image& photo, const Image* alpha, const std::vector<float>& lights,
                        float noise) {
    constexpr float kMiddle = 0.48F, kDeepestTone = 0.02F, kMakingUp = 0.3F;
    const Image dimming = computeImage(photo, 1, [&](int, int x, int y) {
        const auto at = [&](int c) { return greater(photo(c, x, y), 0) + 1e-9F; };
        return greyOf(at(0), at(1), at(2)) / std::max({at(0), at(1), at(2)});
    });
    const float lit = meanOf(lights, [=](float light) { return light / (light + noise + 1e-30F); });
    return {kMiddle * lit / std::pow(meanOf(sampleOf(dimming, alpha), std::identity()), kMakingUp),
            kDeepestTone, kDeepShadows, INFINITY};
}

/// An ordinary photo keeps its blacks, most of its brightness, and what is blown. That has `white` stops.
ScreenAims aimsForPhoto(std::vector<float> lights, float floor, float white, float compression) {
    constexpr float kMiddle = 0.44F;
    const auto onScreen = [](float light) { return toEncoded(lesser(light, 1)); };
    const bool hasBlownAreas = std::abs(percentile(lights, 1 - kBlownShare) - 1) < kBlownWithin;
    if (hasBlownAreas) std::erase_if(lights, [](float light) { return light > 1 - kBlownWithin; });
    return {std::lerp(meanOf(lights, onScreen), kMiddle, compression / 2),
            onScreen(percentile(lights, kDarkest) + floor), kDarkest, hasBlownAreas ? white : INFINITY};
}

/// Flare veils a scene that was shot into the light. This is how many times its local contrast falls short.
float veilingOf(const std::vector<float>& stops, const std::vector<float>& bases) {
    constexpr float kUsualDetail = 0.17F;  // Stops, at the median.
    std::vector<float> details(stops.size());
    std::ranges::transform(stops, bases, details.begin(),
                           [](float value, float base) { return std::abs(value - base); });
    return kUsualDetail / (percentile(details, 0.5) + 1e-6F);
}

Operation analyseTonemap(const Step& step, const StepInput& input) {
    const int overview = input.size().shrinkToFit(kOverviewPixels);
    const SharedImage small = input.whole(overview);
    const SharedImage alpha = input.alpha(small->bounds(), overview);
    LightMeter meter{input.photo().primaries.luminance(), 1e-30F};
    std::vector<float> lights = sampleOf(meter.stopsOf(*small), alpha.get());
    fromStops(lights);
    const float brightest = percentile(lights, kBrightest);
    if (brightest <= 1e-15F) return {};
    const bool measured = input.photo().highDynamicRange;
    const float noise = measured ? kFloorOfNoise * noiseInShadows(input) : 0;
    meter.floor = measured ? std::max({percentile(lights, kDeepShadows) / kFloorBelowShadows,
                                       brightest * kFloorOfLight, noise})
                           : brightest * kFloorOfPhotos;

    const Image stops = meter.stopsOf(*small);
    const BaseLayer layer(
        stops, alpha.get(), overview, input.size(),
        {step["extent"] / 100 * input.size().longSide(), step.number("edge"), step.number("p")});
    std::vector<float> bases = sampleThrough(layer.bases(), stops, alpha.get(), overview);
    std::vector<float> values = sampleOf(stops, alpha.get());
    const Tuning tuning = measured ? kForLight : kForPhotos;
    const float detail = std::pow(step.number("detail"), tuning.detailExponent) *
                         within(veilingOf(values, bases), 1, tuning.mostClearing);
    const float range = percentile(bases, 1 - kBulkEnds) - percentile(bases, kBulkEnds),
                amount = step.number("compression");
    const BaseCurve curve(
        std::move(bases),
        std::pow(std::min(tuning.baseStops / (range + 1e-3F), kMildestCompression), amount));
    const auto gain = [&](float value, float base) {
        // Near the floor, detail is mostly noise.
        const float trust = 1 - lesser(noise / std::exp2(base), 1);
        return curve(base) + std::lerp(1.F, detail, trust) * (value - base) - value;
    };
    const auto map = std::make_shared<ToneMap>(
        ToneMap{meter, layer.gains(gain), step.number("saturation") * tuning.saturation, noise / 2});

    std::ranges::transform(values, sampleThrough(map->gains, stops, alpha.get(), overview), values.begin(),
                           std::plus());
    // Between knots, the lightest tone may come out a little below its own curve.
    const float white = std::min(curve(std::log2(1 + meter.floor)), percentile(values, 1 - kBlownShare / 2));
    ScreenAims aims = measured ? aimsForLight(*small, alpha.get(), lights, noise)
                               : aimsForPhoto(lights, meter.floor, white, amount);
    aims.brightness = step.number("brightness");
    map->screen = fitScreenCurve(std::move(values), aims);

    const auto mapRow = [map](const RgbRows& rows, int x, int y, int shrink) {
        map->mapRow(rows, x, y, shrink);
    };
    return {.render = renderByRows(mapRow), .held = map->gains.bytes()};
}

}  // namespace

StepType tonemapStep() {
    using enum Parameter::Place;
    return {.key = "tonemap",
            .version = 2,
            .label = "Tone map",
            .summary = "Fit an HDR picture to the screen, or recover shadows and highlights",
            .parameters = {{.key = "compression",
                            .label = "Compression",
                            .help = "How far shadows are lifted and highlights lowered.",
                            .initial = 0.65},
                           {.key = "detail",
                            .label = "Detail",
                            .help = "Local contrast; 1 is as photographed.",
                            .least = 0.5,
                            .most = 3,
                            .initial = 1.5},
                           {.key = "brightness",
                            .label = "Brightness",
                            .help = "Lighter or darker, in stops.",
                            .least = -3,
                            .most = 3,
                            .unit = "EV"},
                           {.key = "saturation",
                            .label = "Saturation",
                            .help = "0 is black and white.",
                            .most = 2,
                            .initial = 1},
                           {.key = "extent",
                            .label = "Detail size",
                            .help = "The largest thing that counts as detail, as a share of the long side.",
                            .least = 0.5,
                            .most = 15,
                            .initial = 3,
                            .unit = "%",
                            .logarithmic = true,
                            .place = Advanced},
                           {.key = "edge",
                            .label = "Edge contrast",
                            .help = "Differences up to this count as texture, not as an edge.",
                            .least = 0.25,
                            .most = 3,
                            .initial = 1,
                            .unit = "EV",
                            .place = Advanced},
                           {.key = "p",
                            .label = "Edge norm (p)",
                            .help = "Below 0, even a window many stops brighter leaves no rim on the wall.",
                            .least = -2,
                            .most = 2,
                            .initial = -1,
                            .place = Advanced}},
            .presets = {{"Natural", {{"compression", 0.45}, {"detail", 1.15}}},
                        {"Open shadows", {{"compression", 0.85}, {"detail", 1.2}, {"brightness", 0.2}}},
                        {"Dramatic",
                         {{"compression", 0.9}, {"detail", 2.2}, {"saturation", 1.1}, {"brightness", -0.3}}},
                        {"Dusk", {{"compression", 0.5}, {"detail", 1.3}, {"brightness", -1}}}},
            .analyse = analyseTonemap};
}

}  // namespace edgewise
