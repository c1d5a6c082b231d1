// Highlights and shadows are local tone mapping: a pixel's gain depends on its base, the edge-preserving
// smoothing of log light around it, so that texture moves with its surroundings. Light is measured in stops,
// with white at 0.

#include "core/steps/adjust_tones.h"

#include "core/image/encoding.h"

namespace edgewise {
namespace {

/// The most pixels in the shrunk copy that is analysed.
constexpr std::int64_t kMeteredPixels = 200'000;
/// The gain of Shadows and of Highlights at full travel, in stops.
constexpr float kShadowStops = 2.1F, kHighlightStops = 0.85F;

/// The analysis of a step's input. It does not depend on the sliders, so it is cached while they move.
struct ToneOverview {
    BaseLayer layer;
    std::vector<float> stops;  ///< A sample of the pixels' light, sorted from dark to light.

    /// The quantile of the sample at `share`, from 0 to 1.
    float stopsAt(double share) const {
        return stops.empty() ? 0 : stops[std::size_t(share * double(stops.size() - 1))];
    }
    std::size_t bytes() const { return layer.bytes() + stops.size() * sizeof(float); }
};

std::shared_ptr<const ToneOverview> toneOverviewOf(const StepInput& input) {
    return input.memoize(input.key(), [&] {
        constexpr double kRadius = 0.04;  // The filter's radius, as a share of the long side.
        const int shrink = input.size().shrinkToFit(kMeteredPixels);
        const Image stops =
            LightMeter{input.photo().primaries.luminance(), kAdjustFloor}.stopsOf(*input.whole(shrink));
        const SharedImage alpha = input.alpha(stops.bounds(), shrink);
        ToneOverview overview{
            BaseLayer(
                stops, alpha.get(), shrink, input.size(),
                {.radius = kRadius * input.size().longSide(), .edge = 0.9F, .p = -2, .largestDetail = 2}),
            sampleOf(stops, alpha.get())};
        std::ranges::sort(overview.stops);
        return overview;
    });
}

}  // namespace

CurveGrid localGains(const Step& step, const StepInput& input) {
    // The bases, in stops after exposure, between which each slider's effect fades in.
    constexpr float kShadowsFrom = -2.4F, kShadowsTo = -7, kHighlightsFrom = -2, kHighlightsTo = 0.3F;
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
        std::abs(overview->stopsAt(0.999)) < kClippedWithin && step["highlights"] < 0 ? kSparedShare : 0;
    return overview->layer.gains([=, exposure = step.number("exposure"), shadows = step.number("shadows"),
                                  highlights = step.number("highlights")](float stops, float base) {
        const float exposedBase = base + exposure;
        const float highlightStops =
            kHighlightStops * smoothStep(kHighlightsFrom, kHighlightsTo, exposedBase) +
            kGainAboveWhite * greater(exposedBase, 0);
        const float clipProtection = spared * smoothStep(kSparedFrom, 0, stops) *
                                     greater(-highlights * highlightStops - greater(exposure, 0), 0);
        const float shadowGain = shadows * kShadowStops * smoothStep(kShadowsFrom, kShadowsTo, exposedBase) *
                                 smoothStep(kTrueBlack, kShadowsTo, stops),
                    highlightGain = highlights * highlightStops;
        return shadowGain + highlightGain + clipProtection +
               kDetailGainPerStop * lesser(greater(shadowGain, 0) + greater(-highlightGain, 0), 2) *
                   (stops - base);
    });
}

std::vector<Setting> automaticTones(const StepInput& input) {
    // Corrections go only this share of the way, since a dark or a light photo is often meant so.
    constexpr float kCorrectionShare = 0.55F;
    // Targets in stops: the range for the median, and the level for the 98th percentile.
    constexpr float kLeastMedian = -3, kMostMedian = -1.6F, kBrightTarget = -0.5F;
    // Targets in stops: the least for the 20th percentile, and the most for the 93rd.
    constexpr float kShadowTarget = -5, kHighlightTarget = -0.7F;
    const auto overview = toneOverviewOf(input);
    const float median = overview->stopsAt(0.5), headroom = kBrightTarget - overview->stopsAt(0.98);
    const float exposure =
        median < kLeastMedian
            ? within(lesser(kCorrectionShare * (kLeastMedian - median) + headroom / 3, headroom), 0, 2.5F)
            : within(greater(kCorrectionShare * (kMostMedian - median), headroom), -2, 0);
    const auto stopsAt = [&](double share) { return overview->stopsAt(share) + exposure; };
    const float shadows = within((kShadowTarget - stopsAt(0.2)) / 5, 0, 0.45F),
                highlights = within((kHighlightTarget - stopsAt(0.93)) / 2, -0.6F, 0);
    const float lightest = toEncoded(std::exp2(stopsAt(0.998) + highlights * kHighlightStops)),
                darkest = toEncoded(std::exp2(stopsAt(0.003) + shadows * kShadowStops));
    const auto rounded = [](float value) { return std::round(100. * value) / 100; };
    return {{"exposure", rounded(exposure)},
            {"shadows", rounded(shadows)},
            {"highlights", rounded(highlights)},
            {"whites", rounded(within(kCorrectionShare * (0.94F - lightest) / kWhitesRange, 0, 0.6F))},
            {"blacks", rounded(within(kCorrectionShare * (0.02F - darkest) / kBlacksRange, -0.7F, 0))},
            {"contrast",
             rounded(within((0.45F - toEncoded(std::exp2(stopsAt(0.9))) + toEncoded(std::exp2(stopsAt(0.1)))),
                            0, 0.3F))},
            {"vibrance", 0.15}};
}

}  // namespace edgewise
