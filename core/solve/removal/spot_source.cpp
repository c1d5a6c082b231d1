// Searches offsets for Heal's source. An offset's cost is the variance of the difference between the two
// rims, plus penalties for another mean tone, for an inside unlike its own rim, for overlapping spots, and
// for distance.

#include "core/solve/removal/spot_source.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// The width, in pixels, of the ring around a spot that is compared.
constexpr int kRimWidth = 3;
/// The most pixels that are compared, of the rim and of the inside each.
constexpr std::size_t kMostSamples = 160;
/// The weight of the squared difference in the rims' means. Blending corrects the tone, but another tone has
/// other grain.
constexpr float kToneWeight = 0.05F;
/// The share by which the cost grows at a distance of `reach`.
constexpr float kFarCost = 0.5F;
/// The cost of a source that lies wholly on spots. It outweighs any similarity.
constexpr float kOverlapCost = 1;

/// A pixel of the photo, and a view that holds its surroundings.
struct Sample {
    int y, x;
    const SpotView* view;

    auto operator<=>(const Sample&) const = default;
};
using Samples = std::vector<Sample>;

/// Appends the pixels of the view's core that are set in `mask`, which has the bounds of the view's images.
void addSamples(const cv::Mat& mask, const SpotView& view, Samples& samples) {
    std::vector<cv::Point> points;
    cv::findNonZero(mask(placeIn(view.photo, view.core)), points);
    for (const cv::Point at : points) samples.push_back({view.core.top + at.y, view.core.left + at.x, &view});
}

/// Up to kMostSamples distinct samples, chosen evenly in reading order.
Samples subsample(Samples all) {
    std::ranges::sort(all);
    const auto repeats = std::ranges::unique(all, {}, [](Sample each) { return std::pair(each.y, each.x); });
    all.erase(repeats.begin(), repeats.end());
    Samples some;
    const std::size_t count = std::min(all.size(), kMostSamples);
    for (std::size_t i = 0; i < count; ++i) some.push_back(all[i * all.size() / count]);
    return some;
}

struct Moments {
    float mean = 0, variance = 0;
};

template <class Value>
Moments momentsOver(const Samples& samples, const Value& value) {
    float sum = 0, squares = 0;
    for (const Sample at : samples) {
        sum += value(at);
        squares += square(value(at));
    }
    const auto count = float(samples.size());
    return {sum / count, squares / count - square(sum / count)};
}

}  // namespace

Point findSpotSource(const std::vector<SpotView>& views, Rect window, int reach) {
    Samples inside, rim;
    Rect box;
    for (const SpotView& view : views) {
        const cv::Mat marked = asMat(view.spot) > 0;
        cv::Mat around;
        cv::dilate(marked, around, cv::Mat(), {-1, -1}, kRimWidth);
        addSamples(marked, view, inside);
        addSamples(around & ~marked & (asMat(view.avoided) <= 0), view, rim);
        box =
            box | fromCv(cv::boundingRect(around)).shifted(view.photo.bounds().left, view.photo.bounds().top);
    }
    if (inside.empty() || rim.empty()) return {};
    inside = subsample(std::move(inside));
    rim = subsample(std::move(rim));

    const auto costOf = [&](cv::Point offset) {
        const auto isUnusable = [&](Sample at) {
            const int x = at.x + offset.x, y = at.y + offset.y;
            return float(at.view->spot(0, x, y) > 0 || at.view->avoided(0, x, y) > 0);
        };
        float cost = kOverlapCost * momentsOver(inside, isUnusable).mean;
        for (int c = 0; c < 3; ++c) {
            const auto there = [&](Sample at) { return at.view->photo(c, at.x + offset.x, at.y + offset.y); };
            const Moments rimDifference =
                momentsOver(rim, [&](Sample at) { return there(at) - at.view->photo(c, at.x, at.y); });
            const Moments outer = momentsOver(rim, there), inner = momentsOver(inside, there);
            const float blemish =
                greater(inner.variance - outer.variance, 0) + square(inner.mean - outer.mean);
            cost += rimDifference.variance + kToneWeight * square(rimDifference.mean) + blemish;
        }
        return cost * (1 + kFarCost * float(cv::norm(offset)) / float(reach));
    };

    // Try every second offset, and then those around the best.
    const Rect possible = Rect{window.left - box.left, window.top - box.top, window.right - box.right + 1,
                               window.bottom - box.bottom + 1} &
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
