#include "core/steps/adjust_tones.h"

#include "core/image/encoding.h"

namespace edgewise {
namespace {

constexpr std::int64_t kMeteredPixels = 200'000;
constexpr float kShadowStops = 2.1F, kHighlightStops = 0.85F;  // At the ends of the sliders.

struct Overview {
    BaseLayer layer;
    std::vector<float> stops;  ///< A sample, from dark to light.

    float stopsAt(double share) const {
        return stops.empty() ? 0 : stops[std::size_t(share * double(stops.size() - 1))];
    }
    std::size_t bytes() const { return layer.bytes() + stops.size() * sizeof(float); }
};

std::shared_ptr<const Overview> overviewOf(const StepInput& input) {
    return input.memoize(input.key(), [&] {
        constexpr double kRadius = 0.04;  // Of the long side.
        const int shrink = input.size().shrinkToFit(kMeteredPixels);
        const Image stops =
            LightMeter{input.photo().primaries.luminance(), kAdjustFloor}.stopsOf(*input.whole(shrink));
        const SharedImage alpha = input.alpha(stops.bounds(), shrink);
        Overview overview{
            BaseLayer(
                stops, alpha.get(), shrink, input.size(),
                {.radius = kRadius * input.size().longSide(), .edge = 0.9F, .p = -2, .largestDetail = 2}),
            sampleOf(stops, alpha.get())};
        std::ranges::sort(overview.stops);
        return overview;
    });
}

}  // namespace

/// Both sliders go by a pixel's base, in stops below white, so that its texture moves with it.
CurveGrid localGains(const Step& step, const StepInput& input) {
    constexpr float kShadowsFrom = -2.4F, kShadowsTo = -7, kHighlightsFrom = -2, kHighlightsTo = 0.3F;
    // Detail gains this for each stop of compression, or it would look flat.
    constexpr float kCrispness = 0.13F;
    constexpr float kTrueBlack = -12;     // It stays, so that lifted shadows do not turn milky.
    constexpr float kBeyondWhite = 0.6F;  // Stops of gain for each stop there.
    // What the camera has clipped holds nothing to recover, and would turn a dirty grey.
    constexpr float kClippedWithin = 0.05F, kSparedFrom = -1.2F, kSpared = 0.65F;
    const auto overview = overviewOf(input);
    const float spared =
        std::abs(overview->stopsAt(0.999)) < kClippedWithin && step["highlights"] < 0 ? kSpared : 0;
    return overview->layer.gains([=, exposure = step.number("exposure"), shadows = step.number("shadows"),
                                  highlights = step.number("highlights")](float stops, float base) {
        const float shown = base + exposure;
        const float bright = kHighlightStops * smoothStep(kHighlightsFrom, kHighlightsTo, shown) +
                             kBeyondWhite * greater(shown, 0);
        const float kept = spared * smoothStep(kSparedFrom, 0, stops) *
                           greater(-highlights * bright - greater(exposure, 0), 0);
        const float lift = shadows * kShadowStops * smoothStep(kShadowsFrom, kShadowsTo, shown) *
                           smoothStep(kTrueBlack, kShadowsTo, stops),
                    rise = highlights * bright;
        return lift + rise + kept +
               kCrispness * lesser(greater(lift, 0) + greater(-rise, 0), 2) * (stops - base);
    });
}

std::vector<Setting> automaticTones(const StepInput& input) {
    // Each goes only part of the way, since a dark or a light photo is often meant so.
    constexpr float kShare = 0.55F;
    // In stops below white.
    constexpr float kDarkestMiddle = -3, kLightestMiddle = -1.6F, kLightEnough = -0.5F;
    constexpr float kOpenShadows = -5, kCalmHighlights = -0.7F;
    const auto overview = overviewOf(input);
    const float middle = overview->stopsAt(0.5), headroom = kLightEnough - overview->stopsAt(0.98);
    const float exposure =
        middle < kDarkestMiddle
            ? within(lesser(kShare * (kDarkestMiddle - middle) + headroom / 3, headroom), 0, 2.5F)
            : within(greater(kShare * (kLightestMiddle - middle), headroom), -2, 0);
    const auto stopsAt = [&](double share) { return overview->stopsAt(share) + exposure; };
    const float shadows = within((kOpenShadows - stopsAt(0.2)) / 5, 0, 0.45F),
                highlights = within((kCalmHighlights - stopsAt(0.93)) / 2, -0.6F, 0);
    const float lightest = toEncoded(std::exp2(stopsAt(0.998) + highlights * kHighlightStops)),
                darkest = toEncoded(std::exp2(stopsAt(0.003) + shadows * kShadowStops));
    const auto rounded = [](float value) { return std::round(100. * value) / 100; };
    return {{"exposure", rounded(exposure)},
            {"shadows", rounded(shadows)},
            {"highlights", rounded(highlights)},
            {"whites", rounded(within(kShare * (0.94F - lightest) / kWhitesRange, 0, 0.6F))},
            {"blacks", rounded(within(kShare * (0.02F - darkest) / kBlacksRange, -0.7F, 0))},
            {"contrast",
             rounded(within((0.45F - toEncoded(std::exp2(stopsAt(0.9))) + toEncoded(std::exp2(stopsAt(0.1)))),
                            0, 0.3F))},
            {"vibrance", 0.15}};
}

}  // namespace edgewise
