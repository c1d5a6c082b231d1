#include "core/solve/merge/ghosts.h"

#include <opencv2/imgproc.hpp>

#include "core/image/encoding.h"
#include "core/image/opencv_view.h"

namespace edgewise {
namespace {

/// What two frames of a still scene may differ by beyond their noise, as a share of the level: the curve's
/// error.
constexpr float kCurveTolerance = 0.06F;
constexpr float kMediansOfNoise = 3, kLeastNoise = 0.01F, kMostNoise = 0.1F;  // The last two in levels.
constexpr double kNoiseBlur = 1.2;                                            // Pixels.
/// Of the longer side. It takes in a moving thing's soft rim, and the spots where it resembles its
/// background.
constexpr double kGhostMargin = 0.008;

/// For each pixel, the frame that has the best view so far of the reference's moment.
using Witnesses = cv::Mat1i;

/// In tolerances. Both are held to what the brighter can see, so clipping alone is no difference.
cv::Mat1f disagreement(const std::vector<FrameLight>& frames, const FrameLight& frame,
                       const Witnesses& witnesses) {
    const auto levelOf = [&](float light, int x, int y) {
        const FrameLight& witness = frames[witnesses(y, x)];
        return toEncoded(within(light, 0, lesser(frame.ceiling, witness.ceiling)) *
                         lesser(frame.exposure, witness.exposure));
    };
    const Image gaps = computeImage(frame.light, 3, [&](int c, int x, int y) {
        return levelOf(frame.light(c, x, y), x, y) - levelOf(frames[witnesses(y, x)].light(c, x, y), x, y);
    });
    cv::Mat1f worst(witnesses.size(), 0.F), smooth;
    for (int c = 0; c < 3; ++c) {
        cv::GaussianBlur(asMat(gaps, c), smooth, {}, kNoiseBlur);
        worst = cv::max(worst, cv::abs(smooth));
    }
    // Most of a scene stands still, so the median gap is noise.
    std::vector<float> all(worst.begin(), worst.end());
    const float noise = within(kMediansOfNoise * percentile(all, 0.5), kLeastNoise, kMostNoise);
    forEachPixel(gaps.bounds(), [&](int x, int y) {
        // By the brightest channel: a vivid colour's weak channels are mostly noise.
        worst(y, x) /= noise + kCurveTolerance * levelOf(frames[witnesses(y, x)].brightest(x, y), x, y);
    });
    return worst;
}

Image agreementFrom(const cv::Mat1f& differences) {
    const int margin = std::max(2, int(kGhostMargin * std::max(differences.cols, differences.rows)));
    const cv::Size window(2 * margin + 1, 2 * margin + 1);
    cv::Mat1f nearby;
    cv::dilate(differences, nearby, cv::getStructuringElement(cv::MORPH_RECT, window));
    Image agreement(Size{differences.cols, differences.rows}, 1);
    forEachPixel(agreement.bounds(),
                 [&](int x, int y) { agreement(0, x, y) = smoothStep(1.3F, 0.7F, nearby(y, x)); });
    // No wider than the margin, so the ghost itself stays at 0.
    cv::GaussianBlur(asMat(agreement), asMat(agreement), window, margin / 2.);
    return agreement;
}

}  // namespace

std::vector<Image> findAgreement(const std::vector<FrameLight>& frames, int reference) {
    const Size size = frames[reference].light.frame();
    std::vector<Image> agreement(frames.size());
    agreement[reference] = filledImage(size.rect(), size, 1, 1);
    for (const int direction : {-1, 1}) {
        Witnesses witnesses(size.height, size.width, reference);
        for (int i = reference + direction; i >= 0 && i < std::ssize(frames); i += direction) {
            const cv::Mat1f differences = disagreement(frames, frames[i], witnesses);
            agreement[i] = agreementFrom(differences);
            forEachPixel(size.rect(), [&](int x, int y) {
                const bool seesBetter = direction < 0 ? frames[witnesses(y, x)].unclipped(x, y) < 0.5F
                                                      : frames[i].unclipped(x, y) > 0.5F;
                if (seesBetter && differences(y, x) < 1) witnesses(y, x) = i;
            });
        }
    }
    return agreement;
}

}  // namespace edgewise
