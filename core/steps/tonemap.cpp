// The Tone map step (section 4.3 of the paper). The base layer of log light is compressed and its detail
// preserved. The paper stops there, and the result looks flat. So the stops that few pixels use are
// compressed most, and a curve with a shoulder and a black point follows, fitted to the whole picture.

#include "core/edit/sampling.h"
#include "core/edit/step.h"
#include "core/image/colour_models.h"
#include "core/image/encoding.h"
#include "core/solve/tone/base_layer.h"
#include "core/solve/tone/light_meter.h"
#include "core/solve/tone/tone_curves.h"

namespace edgewise {
namespace {

/// The most pixels in the shrunk copy that is analysed.
constexpr std::int64_t kOverviewPixels = 200'000;

/// What differs between an HDR picture, which holds measured light, and an ordinary photo, which has been
/// through a camera's curve already.
struct ToneMapTuning {
    float baseStops;  ///< The range that full compression leaves to the bulk of the base layer.
    /// The gain for detail is the Detail slider to this power.
    float detailExponent;
    /// Multiplies the Saturation slider: compressed tones with their colour ratios unchanged look garish.
    float saturation;
    /// The limit of the extra gain for detail in a picture that flare has veiled.
    float mostContrastBoost;
};
constexpr ToneMapTuning kHdrTuning{1.5F, 1, 0.88F, 1.25F}, kPhotoTuning{1.8F, 0.5F, 1, 1};
/// The steepest slope of the base curve at full compression, so that the slider acts on a flat photo too.
constexpr float kMildestCompression = 0.7F;

/// The floor is the light that is added before the logarithm. In an ordinary photo it is `kPhotoFloor` times
/// the brightest light. In an HDR picture it is the largest of `kHdrFloor` times that, the deep shadows over
/// `kFloorBelowShadows`, and `kFloorOfNoise` times the noise.
constexpr float kHdrFloor = 0x1p-22F, kPhotoFloor = 0x1p-10F, kFloorBelowShadows = 8, kFloorOfNoise = 6;
// Percentiles that stand for the ends of a range, so that a few pixels decide nothing.
constexpr double kDarkest = 0.005, kDeepShadows = 0.02, kBrightest = 0.999, kBulkTail = 0.1;
// A photo has blown areas if this share of it lies within this much of white.
constexpr double kBlownShare = 0.005;
constexpr float kBlownWithin = 0.03F;

/// The result of the analysis: all that is needed to map a pixel from its place and colour.
struct ToneMap {
    LightMeter meter;
    CurveGrid gains;
    float saturation;
    /// In linear light. Colour fades towards grey in light no stronger than this.
    float noise;
    ScreenCurve screen;

    void mapRow(const RgbRows& rows, int x, int y, int shrink) const {
        for (const std::span<float> row : rows) toLinear(row);
        RunValues stopValues, shownValues;
        const std::span<float> stops = stopValues.first(rows[0].size()),
                               shown = shownValues.first(stops.size());
        meter.read(rows, stops);
        std::ranges::copy(stops, shown.begin());
        gains.lookUp(x, y, shrink, shown);
        std::ranges::transform(shown, stops, shown.begin(), std::plus());
        screen.show(shown);
        const auto [red, green, blue] = rows;
        // Copies, so that the compiler knows that the rows cannot alias them.
        const auto [lightMeter, chromaGain, noiseSquared] = std::tuple(meter, saturation, square(noise));
#pragma GCC ivdep
        for (std::size_t i = 0; i < shown.size(); ++i) {
            const float r = greater(red[i], 0), g = greater(green[i], 0), b = greater(blue[i], 0);
            const float before = lightMeter.lightOf(r, g, b) + 1e-30F;
            const float after = shown[i] * before / (before + lightMeter.floor);
            // Colour is restored by ratios, and gives way where a channel would leave the screen's range.
            const float gamutLimit = lesser((1 - after) / (greater(greater(r, g), b) - before + 1e-20F),
                                            after / (before - lesser(lesser(r, g), b) + 1e-20F));
            const float chromaScale =
                within(gamutLimit, 0, chromaGain * after * before / (square(before) + noiseSquared + 1e-36F));
            red[i] = after + chromaScale * (r - before);
            green[i] = after + chromaScale * (g - before);
            blue[i] = after + chromaScale * (b - before);
        }
        for (const std::span<float> row : rows) toEncoded(row);
    }
};

/// A sample of the values that `curves` give for `stops`, which is the whole picture shrunk by `shrink`.
std::vector<float> sampleThrough(const CurveGrid& curves, const Image& stops, const Image* alpha,
                                 int shrink) {
    Image values = stops.copy();
    parallelRows(0, values.height(), [&](int y) { curves.lookUp(0, y, shrink, values.row(0, y)); });
    return sampleOf(values, alpha);
}

/// The screen curve's targets for an HDR picture, which has no brightness of its own and is keyed to middle
/// grey. But what is lost in noise must stay dark, and strong colours, which the meter reads above their
/// luminance, must not leave the picture dim.
ScreenTargets aimsForHdr(const Image& photo, const Image* alpha, const std::vector<float>& lights,
                         float noise) {
    // The encoded targets for the mean and the deep shadows, and how far strong colours raise the first.
    constexpr float kMiddle = 0.48F, kDeepestTone = 0.02F, kDimmingExponent = 0.3F;
    const Image dimming = computeImage(photo, 1, [&](int, int x, int y) {
        const auto at = [&](int c) { return greater(photo(c, x, y), 0) + 1e-9F; };
        return greyOf(at(0), at(1), at(2)) / std::max({at(0), at(1), at(2)});
    });
    const float shareAboveNoise =
        meanOf(lights, [=](float light) { return light / (light + noise + 1e-30F); });
    return {kMiddle * shareAboveNoise /
                std::pow(meanOf(sampleOf(dimming, alpha), std::identity()), kDimmingExponent),
            kDeepestTone, kDeepShadows, INFINITY};
}

/// The screen curve's targets for an ordinary photo, which keeps its blacks, most of its brightness, and its
/// blown areas. `white` is the level of those after compression, in stops.
ScreenTargets aimsForPhoto(std::vector<float> lights, float floor, float white, float compression) {
    // The encoded mean that compression draws the picture towards.
    constexpr float kMiddle = 0.44F;
    const auto onScreen = [](float light) { return toEncoded(lesser(light, 1)); };
    const bool hasBlownAreas = std::abs(percentile(lights, 1 - kBlownShare) - 1) < kBlownWithin;
    if (hasBlownAreas) std::erase_if(lights, [](float light) { return light > 1 - kBlownWithin; });
    return {std::lerp(meanOf(lights, onScreen), kMiddle, compression / 2),
            onScreen(percentile(lights, kDarkest) + floor), kDarkest, hasBlownAreas ? white : INFINITY};
}

/// How many times weaker than usual the picture's local contrast is, as when flare veils a scene that was
/// shot into the light.
float contrastDeficitOf(const std::vector<float>& stops, const std::vector<float>& bases) {
    // The usual median difference between a pixel and its base, in stops.
    constexpr float kUsualDetail = 0.17F;
    std::vector<float> details(stops.size());
    std::ranges::transform(stops, bases, details.begin(),
                           [](float value, float base) { return std::abs(value - base); });
    return kUsualDetail / (percentile(details, 0.5) + 1e-6F);
}

/// The part of the analysis that the main sliders do not change.
struct LightOverview {
    SharedImage photo, alpha;  ///< Shrunk by `shrink`.
    int shrink;
    LightMeter meter;
    float noise = 0;
    Image stops;
    std::optional<BaseLayer> layer;  ///< Empty if the picture is black.
    /// Samples of the light, and of its base in stops. They are sorted, which makes percentiles quick.
    std::vector<float> lights, bases;
    float contrastDeficit = 1;

    std::size_t bytes() const { return photo->bytes() + stops.bytes() + (layer ? layer->bytes() : 0); }
};

LightOverview lightOverviewOf(const Step& step, const StepInput& input) {
    const int shrink = input.size().shrinkToFit(kOverviewPixels);
    const SharedImage photo = input.whole(shrink), alpha = input.alpha(photo->bounds(), shrink);
    LightOverview view{photo, alpha, shrink, {input.photo().primaries.luminance(), 1e-30F}};
    view.lights = sampleOf(view.meter.stopsOf(*photo), alpha.get());
    fromStops(view.lights);
    const float brightest = percentile(view.lights, kBrightest);
    if (brightest <= 1e-15F) return view;
    const bool isHdr = input.photo().highDynamicRange;
    view.noise = isHdr ? kFloorOfNoise * noiseInShadows(input) : 0;
    view.meter.floor = isHdr ? std::max({percentile(view.lights, kDeepShadows) / kFloorBelowShadows,
                                         brightest * kHdrFloor, view.noise})
                             : brightest * kPhotoFloor;

    view.stops = view.meter.stopsOf(*photo);
    view.layer =
        BaseLayer(view.stops, alpha.get(), shrink, input.size(),
                  {step["extent"] / 100 *
                       (step.is("extent-of", "height") ? input.size().height : input.size().longSide()),
                   step.number("edge"), step.number("p")});
    view.bases = sampleThrough(view.layer->bases(), view.stops, alpha.get(), shrink);
    view.contrastDeficit = contrastDeficitOf(sampleOf(view.stops, alpha.get()), view.bases);
    std::ranges::sort(view.lights);
    std::ranges::sort(view.bases);
    return view;
}

Operation analyseTonemap(const Step& step, const StepInput& input) {
    const auto view = input.memoize(
        input.key().add(step["extent"]).add(step.is("extent-of", "height")).add(step["edge"]).add(step["p"]),
        [&] { return lightOverviewOf(step, input); });
    if (!view->layer) return {};
    const Image* alpha = view->alpha.get();
    const bool isHdr = input.photo().highDynamicRange;
    const float noise = view->noise;
    std::vector<float> bases = view->bases, values = sampleOf(view->stops, alpha);
    const ToneMapTuning tuning = isHdr ? kHdrTuning : kPhotoTuning;
    const float detail = std::pow(step.number("detail"), tuning.detailExponent) *
                         within(view->contrastDeficit, 1, tuning.mostContrastBoost);
    const float range = percentile(bases, 1 - kBulkTail) - percentile(bases, kBulkTail),
                amount = step.number("compression");
    const BaseCurve curve(
        std::move(bases),
        std::pow(std::min(tuning.baseStops / (range + 1e-3F), kMildestCompression), amount));
    const auto gain = [&](float value, float base) {
        // Near the floor, detail is mostly noise.
        const float confidence = 1 - lesser(noise / std::exp2(base), 1);
        return curve(base) + std::lerp(1.F, detail, confidence) * (value - base) - value;
    };
    const auto map = std::make_shared<ToneMap>(ToneMap{
        view->meter, view->layer->gains(gain), step.number("saturation") * tuning.saturation, noise / 2});

    std::ranges::transform(values, sampleThrough(map->gains, view->stops, alpha, view->shrink),
                           values.begin(), std::plus());
    // Between knots, the lightest tone may come out a little below its own curve.
    const float white =
        std::min(curve(std::log2(1 + view->meter.floor)), percentile(values, 1 - kBlownShare / 2));
    ScreenTargets aims = isHdr ? aimsForHdr(*view->photo, alpha, view->lights, noise)
                               : aimsForPhoto(view->lights, view->meter.floor, white, amount);
    aims.brightness = step.number("brightness");
    map->screen = fitScreenCurve(std::move(values), aims);

    Operation operation =
        pointwise([map](const PixelRun& run, int shrink) { map->mapRow(run.rgb, run.x, run.y, shrink); });
    operation.heldBytes = map->gains.bytes();
    return operation;
}

}  // namespace

StepType tonemapStep() {
    using enum Parameter::Place;
    return {
        .key = "tonemap",
        .version = 2,
        .label = "Tone map",
        .summary = "Fit an HDR picture to the screen, or recover shadows and highlights",
        .parameters = {{.key = "compression",
                        .label = "Compression",
                        .help = "How far shadows are lifted and highlights lowered.",
                        .initial = 0.65},
                       {.key = "detail",
                        .label = "Detail",
                        .help = "Local contrast.",
                        .least = 0.5,
                        .most = 3,
                        .initial = 1.5,
                        .neutral = 1},
                       {.key = "brightness",
                        .label = "Brightness",
                        .help = "Lighter or darker, in stops.",
                        .least = -3,
                        .most = 3,
                        .unit = "EV"},
                       {.key = "saturation",
                        .label = "Saturation",
                        .help = "From grey to twice as colourful.",
                        .most = 2,
                        .initial = 1,
                        .neutral = 1},
                       {.key = "extent",
                        .label = "Detail size",
                        .help = "The largest thing that counts as detail: the filter's radius.",
                        .least = 0.5,
                        .most = 25,
                        .initial = 3,
                        .unit = "%",
                        .logarithmic = true,
                        .place = Advanced},
                       {.key = "extent-of",
                        .label = "Share of",
                        .help = "The side that Detail size is a share of.",
                        .kind = Parameter::Kind::Choice,
                        .choices = {{"long-side", "The long side"}, {"height", "The height"}},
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
                    {"Dusk", {{"compression", 0.5}, {"detail", 1.3}, {"brightness", -1}}},
                    {"Paper", {{"detail", 1}, {"extent", 100. / 6}, {"extent-of", "height"}, {"p", 0.2}}}},
        .analyse = analyseTonemap};
}

}  // namespace edgewise
