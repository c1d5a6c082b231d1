// A streak is found by flood fill from a bright peak, over the pixels that stand out from the median light
// around it. The light above that median, normalised, is the kernel.

#include "core/solve/deblur/light_streaks.h"

#include <opencv2/imgproc.hpp>

#include "core/image/colour_models.h"
#include "core/image/encoding.h"
#include "core/image/opencv_view.h"
#include "core/solve/deblur/blur_kernels.h"

namespace edgewise {
namespace {

constexpr int kLongestStreak = 64;  // Pixels from the place where a streak is looked for to its far end.
// A peak is a light, and not texture or noise, if its linear light is at least kLeastContrast times the
// background's plus kLeastLight.
constexpr double kLeastContrast = 1.5, kLeastLight = 0.01;

Image linearGrey(const Image& photo) {
    return computeImage(photo, 1, [&](int, int x, int y) { return toLinear(greyAt(photo, x, y)); });
}

/// Extracts the streak through the brightest pixel in `searchArea`. Returns nothing if that pixel is dim, or
/// if the streak reaches the edge of `around`, which is a part of the encoded photo.
std::optional<LightStreak> streakIn(const Image& around, Rect searchArea) {
    // A streak ends where its light above the background falls to this share of its peak's.
    constexpr double kFaintestTrace = 0.12;
    const Image lightImage = linearGrey(around);
    const cv::Mat1f light = asMat(lightImage);
    std::vector<float> all(light.begin(), light.end());
    const float background = percentile(all, 0.5);

    const cv::Rect searched = placeIn(around, searchArea & around.bounds());
    double peak = 0;
    cv::Point brightest;
    cv::minMaxLoc(light(searched), nullptr, &peak, nullptr, &brightest);
    cv::Mat trace = light > background + kFaintestTrace * (peak - background);
    cv::Rect box;
    cv::floodFill(trace, brightest + searched.tl(), 1, &box, 0, 0, 8);
    if (peak < kLeastContrast * background + kLeastLight || box.x == 0 || box.y == 0 ||
        box.br().x == light.cols || box.br().y == light.rows)
        return std::nullopt;

    cv::Mat1f weights(light.size(), 0.F);
    cv::subtract(light, background, weights, trace == 1);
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

/// Finds the local maxima of contrast with the background in a small copy of the photo, strongest first.
std::vector<cv::Point> peaksIn(const cv::Mat1f& light) {
    constexpr int kNeighbourhood = 15;  // The side of the window in which a peak is the maximum, in pixels.
    cv::Mat1f background, brightest;
    cv::blur(light, background, {4 * kNeighbourhood, 4 * kNeighbourhood});
    const cv::Mat1f contrast(light / (kLeastContrast * background + kLeastLight));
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
        const Rect searchArea =
                       fromCv({peak, cv::Size(1, 1)}).shifted(small.left, small.top).enlarged(shrink) & part,
                   around = searchArea.grown(kLongestStreak) & part;
        const std::optional<LightStreak> streak = streakIn(read(around, 1)->copy(around), searchArea);
        const auto overlaps = [&](const LightStreak& other) {
            return !(other.bounds & streak->bounds).empty();
        };
        if (streak && std::ranges::none_of(streaks, overlaps)) streaks.push_back(*streak);
        if (streaks.size() == kMostStreaks) break;
    }
    return streaks;
}

std::string kernelFromStreak(const Image& photo, Point at) {
    constexpr int kClickTolerance = 6;  // Pixels by which a click may miss the streak.
    const Rect click = enclosing(at, at + Point{0.01, 0.01}) & photo.bounds();
    if (click.empty()) throw Error("That is outside the photo.");
    const std::optional<LightStreak> streak =
        streakIn(photo.copy(click.grown(kLongestStreak) & photo.bounds()), click.grown(kClickTolerance));
    if (!streak) {
        throw Error(
            "There is no lone point of light there. Click the trace of a small highlight on a dark, plain "
            "ground.");
    }
    return kernelAsText(kernelImage(streak->kernel));
}

}  // namespace edgewise
