#include "core/solve/removal/spot_source.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

constexpr int kRimWidth = 3;
constexpr std::size_t kMostSamples = 160;
constexpr float kToneWeight = 0.05F;  // The blend mends the tone, but another tone has other grain.
constexpr float kFarCost = 0.5F;      // The share by which the farthest place is dearer.
constexpr float kOverlapCost = 1;     // For a source that lies all on spots. It outweighs any likeness.

/// Evenly chosen pixels of a mask.
std::vector<cv::Point> samplesOf(const cv::Mat& mask) {
    std::vector<cv::Point> all, some;
    cv::findNonZero(mask, all);
    const std::size_t count = std::min(all.size(), kMostSamples);
    for (std::size_t i = 0; i < count; ++i) some.push_back(all[i * all.size() / count]);
    return some;
}

struct Moments {
    float mean = 0, variance = 0;
};

template <class Value>
Moments momentsOver(const std::vector<cv::Point>& samples, const Value& value) {
    float sum = 0, squares = 0;
    for (const cv::Point at : samples) {
        sum += value(at);
        squares += square(value(at));
    }
    const auto count = float(samples.size());
    return {sum / count, squares / count - square(sum / count)};
}

}  // namespace

Point findSpotSource(const Image& photo, const Image& spot, const Image& avoided, int reach) {
    const cv::Mat marked = asMat(spot) > 0;
    const cv::Mat1b spoilt(cv::Mat(marked | (asMat(avoided) > 0)));
    cv::Mat around;
    cv::dilate(marked, around, cv::Mat(), {-1, -1}, kRimWidth);
    const std::vector<cv::Point> inside = samplesOf(marked), rim = samplesOf(around & ~spoilt);
    if (inside.empty() || rim.empty()) return {};
    const std::array planes{asMat(photo, 0), asMat(photo, 1), asMat(photo, 2)};

    const auto costOf = [&](cv::Point offset) {
        const float overlap =
            momentsOver(inside, [&](cv::Point at) { return float(spoilt(at + offset) != 0); }).mean;
        float cost = kOverlapCost * overlap;
        for (const cv::Mat1f& plane : planes) {
            const auto there = [&](cv::Point at) { return plane(at + offset); };
            const Moments gap = momentsOver(rim, [&](cv::Point at) { return there(at) - plane(at); });
            const Moments outer = momentsOver(rim, there), inner = momentsOver(inside, there);
            const float blemish =
                greater(inner.variance - outer.variance, 0) + square(inner.mean - outer.mean);
            cost += gap.variance + kToneWeight * square(gap.mean) + blemish;
        }
        return cost * (1 + kFarCost * float(cv::norm(offset)) / float(reach));
    };

    // Every other offset, and then those around the best.
    const Rect box = fromCv(cv::boundingRect(around));
    const Rect possible =
        Rect{-box.left, -box.top, photo.width() - box.right + 1, photo.height() - box.bottom + 1} &
        Rect{0, 0, 1, 1}.grown(reach);
    std::pair<float, cv::Point> best{INFINITY, {}};
    const auto search = [&](Rect offsets, int stride) {
        for (int y = offsets.top; y < offsets.bottom; y += stride) {
            for (int x = offsets.left; x < offsets.right; x += stride) {
                if (const float cost = costOf({x, y}); cost < best.first) best = {cost, {x, y}};
            }
        }
    };
    search(possible, 2);
    search(Rect{0, 0, 1, 1}.shifted(best.second.x, best.second.y).grown(1) & possible, 1);
    return {double(best.second.x), double(best.second.y)};
}

}  // namespace edgewise
