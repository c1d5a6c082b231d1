// Frames are visited outwards from the reference, towards darker and then towards brighter. At each pixel a
// frame is compared with a proxy for the reference: at first the reference itself, and later any frame that
// agreed with the proxy and is better exposed there. Differences beyond the noise are ghosts.

#include "core/solve/merge/ghosts.h"

#include <opencv2/imgproc.hpp>

#include "core/image/encoding.h"
#include "core/image/opencv_view.h"

namespace edgewise {
namespace {

/// Two frames of a still scene may differ by this share of the level beyond their noise, because the response
/// curve is inexact.
constexpr float kCurveTolerance = 0.06F;
// Noise is taken to be this many times the median difference, within these limits in encoded levels.
constexpr float kMediansOfNoise = 3, kLeastNoise = 0.01F, kMostNoise = 0.1F;
// The sigma in pixels of the blur that averages noise out of the differences.
constexpr double kNoiseBlur = 1.2;
/// Ghosts are dilated by this share of the longer side. That takes in a moving thing's soft edge, and the
/// spots where it resembles its background.
constexpr double kGhostMargin = 0.008;

/// For each pixel, the index of the frame that has the best view so far of the reference's moment.
using ProxyFrames = cv::Mat1i;

/// The difference between `frame` and each pixel's proxy, where 1 is the most that a still scene would give.
/// Both are clamped to the light that the brighter can measure, so clipping alone makes no difference.
cv::Mat1f disagreement(const std::vector<FrameLight>& frames, const FrameLight& frame,
                       const ProxyFrames& proxies) {
    const auto levelOf = [&](float light, int x, int y) {
        const FrameLight& proxy = frames[proxies(y, x)];
        return toEncoded(within(light, 0, lesser(frame.ceiling, proxy.ceiling)) *
                         lesser(frame.exposure, proxy.exposure));
    };
    const Image levelDifferences = computeImage(frame.light, 3, [&](int c, int x, int y) {
        return levelOf(frame.light(c, x, y), x, y) - levelOf(frames[proxies(y, x)].light(c, x, y), x, y);
    });
    cv::Mat1f worst(proxies.size(), 0.F), smooth;
    for (int c = 0; c < 3; ++c) {
        cv::GaussianBlur(asMat(levelDifferences, c), smooth, {}, kNoiseBlur);
        worst = cv::max(worst, cv::abs(smooth));
    }
    // Most of a scene stands still, so the median difference is noise.
    std::vector<float> all(worst.begin(), worst.end());
    const float noise = within(kMediansOfNoise * percentile(all, 0.5), kLeastNoise, kMostNoise);
    forEachPixel(levelDifferences.bounds(), [&](int x, int y) {
        // The tolerance follows the brightest channel: a vivid colour's weak channels are mostly noise.
        worst(y, x) /= noise + kCurveTolerance * levelOf(frames[proxies(y, x)].brightest(x, y), x, y);
    });
    return worst;
}

/// Turns the result of `disagreement` into a soft mask that is 0 on and around ghosts.
Image agreementFrom(const cv::Mat1f& differences) {
    const int margin = std::max(2, int(kGhostMargin * std::max(differences.cols, differences.rows)));
    const cv::Size window(2 * margin + 1, 2 * margin + 1);
    cv::Mat1f nearby;
    cv::dilate(differences, nearby, cv::getStructuringElement(cv::MORPH_RECT, window));
    Image agreement(Size{differences.cols, differences.rows}, 1);
    forEachPixel(agreement.bounds(),
                 [&](int x, int y) { agreement(0, x, y) = smoothStep(1.3F, 0.7F, nearby(y, x)); });
    // The blur is no wider than the margin, so the ghost itself stays at 0.
    cv::GaussianBlur(asMat(agreement), asMat(agreement), window, margin / 2.);
    return agreement;
}

}  // namespace

std::vector<Image> findAgreement(const std::vector<FrameLight>& frames, int reference) {
    const Size size = frames[reference].light.frame();
    std::vector<Image> agreement(frames.size());
    agreement[reference] = filledImage(size.rect(), size, 1, 1);
    for (const int direction : {-1, 1}) {
        ProxyFrames proxies(size.height, size.width, reference);
        for (int i = reference + direction; i >= 0 && i < std::ssize(frames); i += direction) {
            const cv::Mat1f differences = disagreement(frames, frames[i], proxies);
            agreement[i] = agreementFrom(differences);
            forEachPixel(size.rect(), [&](int x, int y) {
                const bool isBetterExposed = direction < 0 ? frames[proxies(y, x)].unclipped(x, y) < 0.5F
                                                           : frames[i].unclipped(x, y) > 0.5F;
                if (isBetterExposed && differences(y, x) < 1) proxies(y, x) = i;
            });
        }
    }
    return agreement;
}

}  // namespace edgewise
