// Tone map, version 1. It goes by luminance alone, compresses all stops alike, and lifts noise like light.
// Version 2 also reads the largest channel, compresses rare tones most, and sets its floor by the noise.

#include "core/edit/filter_parameters.h"
#include "core/edit/released.h"
#include "core/image/encoding.h"
#include "core/retired/float_grid.h"
#include "core/solve/tone/light_meter.h"
#include "core/solve/tone/tone_curves.h"

namespace edgewise {
namespace {

constexpr float kGuideThreshold = 0.04F;  // The filter is fastest there, so stops are scaled to suit it.

constexpr std::int64_t kOverviewPixels = 200'000;
constexpr float kLargeDetail = 2;  // Stops.
constexpr float kMiddle = 0.44F;   // The mean that a picture is keyed to, encoded: about middle grey.

/// What differs between HDR light and an ordinary photo, which has already been through a camera's curve.
struct Tuning {
    float baseStops;  ///< The range that full compression leaves to the base layer.
    float detailExponent;
    float saturation;  ///< Compressed tones with their colour ratios unchanged look garish.
};
constexpr Tuning kForLight{3.3F, 1, 0.68F}, kForPhotos{3.5F, 0.5F, 1};
constexpr float kMildestCompression = 0.7F;  // So that the slider acts on a flat photo too.

// The floor under the logarithm, as shares of the brightest light or of the deep shadows.
constexpr float kFloorOfLight = 0x1p-22F, kFloorOfPhotos = 0x1p-10F, kFloorBelowShadows = 8;
// Percentiles that stand for the ends of a range, so that a few pixels decide nothing.
constexpr double kDarkest = 0.005, kDeepShadows = 0.02, kBrightest = 0.999, kBaseEnds = 0.01;
constexpr float kBlackOfLight = 0.02F;  // The target for an HDR picture's darkest tone, encoded.
// A photo has blown areas if this share of it lies within this much of white.
constexpr double kBlownShare = 0.005;
constexpr float kBlownWithin = 0.03F;

/// From light to the screen. Stops are powers of two above `floor`.
struct ToneMap {
    Rgb luminance;
    float floor = 0, unitsPerStop = 0;
    FilterOptions filter;
    float compression = 1, detail = 1, saturation = 1;
    ScreenCurve screen;

    /// Log luminance, in the filter's units.
    Image guideOf(const Image& photo, Rect region) const {
        Image guide = photo.blank(region, 1);
        parallelRows(region.top, region.bottom, [&](int y) {
            const std::span<float> out = guide.row(0, y);
            std::vector<float> light(out.size());
            std::ranges::fill(out, 1.F);
            for (int c = 0; c < 3; ++c) {
                std::copy_n(photo.at(c, region.left, y), light.size(), light.begin());
                toLinear(light);
                std::ranges::transform(out, light, out.begin(),
                                       [share = luminance[c] / floor](float sum, float value) {
                                           return sum + share * greater(value, 0);
                                       });
            }
            toStops(out);
            for (float& value : out) value *= unitsPerStop;
        });
        return guide;
    }

    /// Fine detail is boosted; a large difference from the base, such as a lamp, is compressed like it.
    float stopsOf(float guide, float base) const {
        const float difference = (guide - base) / unitsPerStop;
        return compression * guide / unitsPerStop +
               (detail - compression) * difference / std::sqrt(1 + square(difference / kLargeDetail)) +
               screen.exposure;
    }

    void mapRow(const Image& photo, const float* guide, std::span<float> base, int x, int y,
                Image& result) const {
        const ToneMap map = *this;  // So that the compiler knows no write changes it.
        for (std::size_t i = 0; i < base.size(); ++i) base[i] = map.stopsOf(guide[i], base[i]);
        fromStops(base);
        RgbRows rows;
        for (int c = 0; c < 3; ++c) {
            rows[c] = {result.at(c, x, y), base.size()};
            std::copy_n(photo.at(c, x, y), base.size(), rows[c].begin());
            toLinear(rows[c]);
        }
        const auto [red, green, blue] = rows;
#pragma GCC ivdep
        for (std::size_t i = 0; i < base.size(); ++i) {
            const float r = greater(red[i], 0), g = greater(green[i], 0), b = greater(blue[i], 0);
            const float before = map.luminance[0] * r + map.luminance[1] * g + map.luminance[2] * b;
            const float gain = map.screen.shoulder(base[i]) / (before + map.floor);
            const float after = before * gain;
            // Colour is restored by ratios, and gives way where a channel would leave the screen's range.
            const float room = lesser((1 - after) / (greater(greater(r, g), b) - before + 1e-20F),
                                      after / (before - lesser(lesser(r, g), b) + 1e-20F));
            const float colour = within(room, 0, gain * map.saturation);
            red[i] = after + colour * (r - before);
            green[i] = after + colour * (g - before);
            blue[i] = after + colour * (b - before);
        }
        for (const std::span<float> row : rows) {
            toEncoded(row);
            for (float& value : row) value = map.screen.toe(value);
        }
    }
};

/// Takes `value(x, y)` at an even sample of the visible pixels.
template <class Value>
std::vector<float> sampleOf(const Image& image, const Image* alpha, const Value& value) {
    constexpr std::int64_t kSampledPixels = 20'000;
    std::vector<float> values;
    const int stride = image.frame().shrinkToFit(kSampledPixels);
    for (int y = stride / 2; y < image.height() + stride / 2; y += stride) {
        for (int x = stride / 2; x < image.width() + stride / 2; x += stride) {
            const int u = std::min(x, image.width() - 1), v = std::min(y, image.height() - 1);
            if (!alpha || (*alpha)(0, u, v) > 0.5F) values.push_back(value(u, v));
        }
    }
    return values;
}

Operation analyseTonemap1(const Step& step, const StepInput& input) {
    const int overview = input.size().shrinkToFit(kOverviewPixels);
    const SharedImage small = input.whole(overview);
    const SharedImage alpha = input.alpha(small->bounds(), overview);
    const int radius = std::max(1, int(step["extent"] / 100 * input.size().longSide()));
    ToneMap map{.luminance = input.photo().primaries.luminance(),
                .unitsPerStop = kGuideThreshold / step.number("edge"),
                .filter = {step.number("p"), radius, kGuideThreshold}};
    std::vector<float> lights = sampleOf(*small, alpha.get(), [&](int x, int y) {
        float sum = 0;
        for (int c = 0; c < 3; ++c) sum += map.luminance[c] * greater(toLinear((*small)(c, x, y)), 0);
        return sum;
    });
    const float brightest = percentile(lights, kBrightest);
    if (brightest <= 1e-20F) return {};
    const bool measured = input.photo().highDynamicRange;
    map.floor =
        measured ? std::max(percentile(lights, kDeepShadows) / kFloorBelowShadows, brightest * kFloorOfLight)
                 : brightest * kFloorOfPhotos;

    const Image guide = map.guideOf(*small, small->bounds());
    FilterOptions box{map.filter.p, draftRadius(radius, overview), kGuideThreshold, alpha.get(),
                      input.stop()};
    useFineGrid(box);
    const Image base = sparseNormFilter(guide, guide.bounds(), box);
    std::vector<float> bases =
        sampleOf(base, alpha.get(), [&](int x, int y) { return base(0, x, y) / map.unitsPerStop; });
    const float range = percentile(bases, 1 - kBaseEnds) - percentile(bases, kBaseEnds);
    const float amount = step.number("compression");
    const Tuning tuning = measured ? kForLight : kForPhotos;
    map.compression = std::pow(std::min(tuning.baseStops / (range + 1e-3F), kMildestCompression), amount);
    map.detail = std::pow(step.number("detail"), tuning.detailExponent);
    map.saturation = step.number("saturation") * tuning.saturation;

    // HDR light has no brightness of its own. An ordinary photo keeps its blacks and most of its brightness.
    const auto onScreen = [](float light) { return toEncoded(lesser(light, 1)); };
    const float whiteLevel = map.unitsPerStop * std::log2(1 + 1 / map.floor);
    const bool hasBlownAreas = !measured && std::abs(percentile(lights, 1 - kBlownShare) - 1) < kBlownWithin;
    if (hasBlownAreas) std::erase_if(lights, [](float light) { return light > 1 - kBlownWithin; });
    map.screen = fitScreenCurve(
        sampleOf(guide, alpha.get(),
                 [&](int x, int y) { return map.stopsOf(guide(0, x, y), base(0, x, y)); }),
        {.mean = measured ? kMiddle : std::lerp(meanOf(lights, onScreen), kMiddle, amount / 2),
         .black = measured ? kBlackOfLight : onScreen(percentile(lights, kDarkest) + map.floor),
         .darkest = float(kDarkest),
         .blown = hasBlownAreas ? map.stopsOf(whiteLevel, whiteLevel) : INFINITY,
         .brightness = step.number("brightness"),
         .deepestToe = 0.32F,
         .lowestBlownWhite = 0.5F});

    const auto render = [map](const StepInput& from, Rect region, int shrink) {
        FilterOptions filter{map.filter.p, draftRadius(map.filter.radius, shrink), kGuideThreshold, nullptr,
                             from.stop()};
        filter.window = Window::Soft;
        if (shrink == 1) useFineGrid(filter);
        const Rect window = region.grown(filterMargin(filter)) & from.size().shrunk(shrink).rect();
        const SharedImage photo = from.pixels(window, shrink);
        const SharedImage mass = from.alpha(window, shrink);
        filter.mass = mass.get();
        const Image levels = map.guideOf(*photo, window);
        Image result = photo->blank(region, 3);
        sparseNormFilter(levels, region, filter, 1, [&](int, int x, int y, std::span<float> row) {
            map.mapRow(*photo, levels.at(0, x, y), row, x, y, result);
        });
        return result;
    };
    return {.render = render, .reach = radius / 2};
}

}  // namespace

StepType tonemap1Step() {
    StepType type = releasedStep("tonemap", 1);
    type.analyse = analyseTonemap1;
    return type;
}

}  // namespace edgewise
