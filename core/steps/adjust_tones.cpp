// Highlights and shadows are local tone mapping: a pixel's gain depends on its base, the edge-preserving
// smoothing of log light around it, so that texture moves with its surroundings. Light is measured in stops,
// with white at 0.

#include "core/steps/adjust_tones.h"

namespace edgewise {
namespace {

/// The analysis of a step's input. It does not depend on the sliders, so it is cached while they move.
struct ToneOverview {
    BaseLayer layer;
    float brightest;  ///< The light that only a thousandth of the pixels exceed.

    std::size_t bytes() const { return layer.bytes(); }
};

std::shared_ptr<const ToneOverview> toneOverviewOf(const StepInput& input) {
    return input.memoize(input.key(), [&] {
        constexpr double kRadius = 0.04;  // The filter's radius, as a share of the long side.
        const int shrink = input.size().shrinkToFit(kMeteredPixels);
        const Image stops =
            LightMeter{input.photo().primaries.luminance(), kAdjustFloor}.stopsOf(*input.whole(shrink));
        const SharedImage alpha = input.alpha(stops.bounds(), shrink);
        std::vector<float> sample = sampleOf(stops, alpha.get());
        return ToneOverview{
            BaseLayer(
                stops, alpha.get(), shrink, input.size(),
                {.radius = kRadius * input.size().longSide(), .edge = 0.9F, .p = -2, .largestDetail = 2}),
            percentile(sample, 0.999)};
    });
}

}  // namespace

CurveGrid localGains(const Step& step, const StepInput& input) {
    // The bases, in stops after exposure, between which the effect of Highlights fades in.
    constexpr float kHighlightsFrom = -2, kHighlightsTo = 0.3F;
    // Detail is amplified by this share for each stop of compression, or it would look flat.
    constexpr float kDetailGainPerStop = 0.13F;
    // Tones this dark, in stops, are not lifted, so that lifted shadows do not turn milky.
    constexpr float kTrueBlack = -12;
    // Highlights' extra gain, in stops for each stop that the base lies above white.
    constexpr float kGainAboveWhite = 0.6F;
    // What the camera has clipped holds nothing to recover, and would turn a dirty grey. The photo counts as
    // clipped if its top quantile is within `kClippedWithin` stops of white. Tones from `kSparedFrom` stops
    // up to white are then spared up to `kSparedShare` of the darkening.
    constexpr float kClippedWithin = 0.05F, kSparedFrom = -1.2F, kSparedShare = 0.65F;
    const auto overview = toneOverviewOf(input);
    const float spared =
        std::abs(overview->brightest) < kClippedWithin && step["highlights"] < 0 ? kSparedShare : 0;
    return overview->layer.gains([=, exposure = step.number("exposure"), shadows = step.number("shadows"),
                                  highlights = step.number("highlights")](float stops, float base) {
        const float exposedBase = base + exposure;
        const float highlightStops =
            kHighlightStops * smoothStep(kHighlightsFrom, kHighlightsTo, exposedBase) +
            kGainAboveWhite * greater(exposedBase, 0);
        const float clipProtection = spared * smoothStep(kSparedFrom, 0, stops) *
                                     greater(-highlights * highlightStops - greater(exposure, 0), 0);
        const float shadowGain =
                        shadows * shadowStopsAt(exposedBase) * smoothStep(kTrueBlack, kShadowsTo, stops),
                    highlightGain = highlights * highlightStops;
        return shadowGain + highlightGain + clipProtection +
               kDetailGainPerStop * lesser(greater(shadowGain, 0) + greater(-highlightGain, 0), 2) *
                   (stops - base);
    });
}

}  // namespace edgewise
