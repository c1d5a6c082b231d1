// Light is measured in stops, with white at 0. As in a camera's centre-weighted metering, the subject is
// taken to be near the middle. If it is far darker than a bright background, it is back-lit, and is lifted
// even at the cost of that background.

#include "core/steps/auto_tones.h"

#include "core/development/highlight_gains.h"
#include "core/image/encoding.h"
#include "core/steps/adjust_tones.h"

namespace edgewise {
namespace {

/// A little below middle grey: where a subject is brought.
constexpr float kSubjectTarget = -2.7F;

/// What is measured of a photo.
class Metering {
public:
    explicit Metering(const StepInput& input) {
        const int shrink = input.size().shrinkToFit(kMeteredPixels);
        const Image stops =
            LightMeter{input.photo().primaries.luminance(), kAdjustFloor}.stopsOf(*input.whole(shrink));
        const SharedImage alpha = input.alpha(stops.bounds(), shrink);
        all_ = sampleOf(stops, alpha.get());
        std::ranges::sort(all_);
        // The middle third across, and the middle half down.
        std::vector<float> middle;
        for (int y = stops.height() / 4; y < stops.height() - stops.height() / 4; ++y) {
            for (int x = stops.width() / 3; x < stops.width() - stops.width() / 3; ++x) {
                if (!alpha || (*alpha)(0, x, y) > 0.5F) middle.push_back(stops(0, x, y));
            }
        }
        subject_ = middle.empty() ? at(0.5) : percentile(middle, 0.45);
    }

    /// The quantile at `share`, from 0 to 1.
    float at(double share) const {
        return all_.empty() ? 0 : all_[std::size_t(share * double(all_.size() - 1))];
    }

    float subject() const { return subject_; }
    /// The stops by which a back-lit subject is too dark, and 0 for any other.
    float backlight() const {
        const float background = at(0.88);
        return smoothStep(1.5F, 3, background - subject_) * smoothStep(-3, -1.8F, background) *
               greater(kSubjectTarget - subject_, 0);
    }

private:
    std::vector<float> all_;
    float subject_;
};

double hundredths(float value) {
    return std::round(100. * value) / 100;
}

/// Adjust's exposure, in stops. It clips, so it heeds the room below white.
float automaticExposure(const Metering& light) {
    // Corrections go only this share of the way, since a dark or a light photo is often meant so.
    constexpr float kShare = 0.55F;
    // Targets in stops: the range for the median, and the level for the 98th percentile.
    constexpr float kLeastMedian = -3, kMostMedian = -1.6F, kBrightTarget = -0.5F;
    const float median = light.at(0.5), headroom = kBrightTarget - light.at(0.98);
    const float plain =
        median < kLeastMedian
            ? within(lesser(kShare * (kLeastMedian - median) + headroom / 3, headroom), 0, 2.5F)
            : within(greater(kShare * (kMostMedian - median), headroom), -2, 0);
    return std::lerp(plain, greater(plain, lesser(0.4F * light.backlight(), 1)),
                     lesser(light.backlight(), 1));
}

}  // namespace

std::vector<Setting> automaticTones(const StepInput& input, bool isDeveloped) {
    // Targets in stops: the least for the 20th percentile, and the most for the 93rd.
    constexpr float kShadowTarget = -5, kHighlightTarget = -0.7F;
    // Whites and blacks go this share of the way, and a back-lit subject that share.
    constexpr float kEndShare = 0.55F, kBacklightShare = 0.85F;
    const Metering light(input);
    const float exposure = isDeveloped ? 0 : automaticExposure(light);
    const auto stopsAt = [&](double share) { return light.at(share) + exposure; };
    // Where Shadows hardly reaches the subject, much of it would only flatten what is darker still.
    const float reach = greater(shadowStopsAt(light.subject() + exposure), 0.1F),
                forSubject = lesser((kBacklightShare * light.backlight() - greater(exposure, 0)) / reach,
                                    0.6F * reach);
    const float shadows =
                    within(greater(lesser((kShadowTarget - stopsAt(0.2)) / 5, 0.45F), forSubject), 0, 0.9F),
                highlights = isDeveloped ? 0 : within((kHighlightTarget - stopsAt(0.93)) / 2, -0.9F, 0);
    const auto encoded = [](float stops) { return toEncoded(std::exp2(stops)); };
    const float lightest = encoded(stopsAt(0.998) + highlights * kHighlightStops),
                darkest = encoded(stopsAt(0.003) + shadows * kShadowStops),
                contrast = within(0.45F - encoded(stopsAt(0.9)) + encoded(stopsAt(0.1)), 0, 0.3F);
    return {{"exposure", hundredths(exposure)},
            {"shadows", hundredths(shadows)},
            {"highlights", hundredths(highlights)},
            {"whites", hundredths(within(kEndShare * (0.94F - lightest) / kWhitesRange, 0, 0.6F))},
            {"blacks", hundredths(within(kEndShare * (0.02F - darkest) / kBlacksRange, -0.7F, 0))},
            {"contrast", isDeveloped ? 0 : hundredths(contrast)},
            {"vibrance", 0.15}};
}

std::vector<Setting> automaticDevelopment(const StepInput& scene) {
    // The shares of the way that the median and a back-lit subject go. Shadows does the rest for the latter.
    constexpr float kShare = 0.65F, kBacklightShare = 0.55F;
    constexpr float kMostMedian = -1.9F;
    // The 98th percentile: how high exposure may take it, the same for a back-lit subject, and where
    // Highlights is to bring it.
    constexpr float kPlainBright = 0.7F, kMostBright = 2, kBrightTarget = 0;
    const Metering light(scene);
    const float bright = light.at(0.98), backlight = light.backlight();
    const float median = light.at(0.5), headroom = greater(kPlainBright - bright, 0),
                plain = lesser(kShare * (within(median, kSubjectTarget, kMostMedian) - median), headroom);
    const float exposure =
        within(std::lerp(plain, greater(plain, lesser(kBacklightShare * backlight, kMostBright - bright)),
                         lesser(backlight, 1)),
               -2, 3);
    const auto highlights =
        float((kBrightTarget - bright - exposure) / highlightStopsAt(std::exp2(bright + exposure)));
    return {{"exposure", hundredths(exposure)}, {"highlights", hundredths(within(highlights, -1, 0))}};
}

}  // namespace edgewise
