#include "core/solve/deblur/light_streaks.h"

#include <opencv2/imgproc.hpp>

#include "core/image/colour_models.h"
#include "core/image/encoding.h"
#include "core/image/opencv_view.h"
#include "core/solve/deblur/blur_kernels.h"

namespace edgewise {
namespace {

constexpr int kLongestStreak = 64;  // Pixels from the place where a streak is looked for to its far end.
// A peak is a light, and not texture or noise, if it has this many times the ground's light and this much
// more.
constexpr double kLeastContrast = 1.5, kLeastLight = 0.01;

Image linearGrey(const Image& photo) {
    return computeImage(photo, 1, [&](int, int x, int y) { return toLinear(greyAt(photo, x, y)); });
}

/// The streak through the brightest pixel in `aim`. Nothing if that is dim, or runs on beyond `around`.
std::optional<LightStreak> streakIn(const Image& around, Rect aim) {
    constexpr double kFaintestTrace = 0.12;  // As a share of its peak above the ground.
    const Image lightImage = linearGrey(around);
    const cv::Mat1f light = asMat(lightImage);
    std::vector<float> all(light.begin(), light.end());
    const float ground = percentile(all, 0.5);

    const cv::Rect searched = placeIn(around, aim & around.bounds());
    double peak = 0;
    cv::Point brightest;
    cv::minMaxLoc(light(searched), nullptr, &peak, nullptr, &brightest);
    cv::Mat trace = light > ground + kFaintestTrace * (peak - ground);
    cv::Rect box;
    cv::floodFill(trace, brightest + searched.tl(), 1, &box, 0, 0, 8);
    if (peak < kLeastContrast * ground + kLeastLight || box.x == 0 || box.y == 0 ||
        box.br().x == light.cols || box.br().y == light.rows)
        return std::nullopt;

    cv::Mat1f weights(light.size(), 0.F);
    cv::subtract(light, ground, weights, trace == 1);
    const cv::Moments moments = cv::moments(weights);
    const cv::Point centre(int(std::lround(moments.m10 / moments.m00)),
                           int(std::lround(moments.m01 / moments.m00)));
    const int radius =
        std::max({centre.x - box.x, centre.y - box.y, box.br().x - centre.x, box.br().y - centre.y});
    cv::Mat1f kernel(2 * radius + 1, 2 * radius + 1, 0.F);
    kernel(box - centre + cv::Point(radius, radius)) += weights(box) / moments.m00;
    return LightStreak{kernel, fromCv(box).shifted(around.bounds().left, around.bounds().top),
                       peak > toLinear(kClippedFrom)};
}

/// The pixels of a small copy that are the brightest of their neighbourhood, by falling contrast with it.
std::vector<cv::Point> peaksIn(const cv::Mat1f& light) {
    constexpr int kNeighbourhood = 15;
    cv::Mat1f ground, brightest;
    cv::blur(light, ground, {4 * kNeighbourhood, 4 * kNeighbourhood});
    const cv::Mat1f contrast(light / (kLeastContrast * ground + kLeastLight));
    cv::dilate(contrast, brightest, cv::Mat::ones(kNeighbourhood, kNeighbourhood, CV_8U));
    std::vector<cv::Point> peaks;
    cv::findNonZero((contrast == brightest) & (contrast > 1), peaks);
    std::ranges::stable_sort(peaks, std::greater(), [&](cv::Point at) { return contrast(at); });
    return peaks;
}

}  // namespace

std::vector<LightStreak> findLightStreaks(const PhotoReader& read, Rect part, const std::stop_token& stop) {
    constexpr std::int64_t kOverviewPixels = 1'500'000;
    constexpr std::size_t kMostPeaks = 200, kMostStreaks = 40;
    const int shrink = part.size().shrinkToFit(kOverviewPixels);
    const Rect small = part.shrunk(shrink);
    const Image overview = linearGrey(read(small, shrink)->copy(small));
    std::vector<cv::Point> peaks = peaksIn(asMat(overview));
    peaks.resize(std::min(peaks.size(), kMostPeaks));

    std::vector<LightStreak> streaks;
    for (const cv::Point peak : peaks) {
        throwIfStopped(stop);
        const Rect aim =
                       fromCv({peak, cv::Size(1, 1)}).shifted(small.left, small.top).enlarged(shrink) & part,
                   around = aim.grown(kLongestStreak) & part;
        const std::optional<LightStreak> streak = streakIn(read(around, 1)->copy(around), aim);
        const auto overlaps = [&](const LightStreak& other) {
            return !(other.bounds & streak->bounds).empty();
        };
        if (streak && std::ranges::none_of(streaks, overlaps)) streaks.push_back(*streak);
        if (streaks.size() == kMostStreaks) break;
    }
    return streaks;
}

std::string liftKernel(const Image& photo, Point at) {
    constexpr int kAim = 6;  // Pixels by which a click may miss the streak.
    const Rect click = enclosing(at, at + Point{0.01, 0.01}) & photo.bounds();
    if (click.empty()) throw Error("That is outside the photo.");
    const std::optional<LightStreak> streak =
        streakIn(photo.copy(click.grown(kLongestStreak) & photo.bounds()), click.grown(kAim));
    if (!streak) {
        throw Error(
            "There is no lone point of light there. Click the trace of a small highlight on a dark, plain "
            "ground.");
    }
    return kernelAsText(kernelImage(streak->kernel));
}

}  // namespace edgewise
