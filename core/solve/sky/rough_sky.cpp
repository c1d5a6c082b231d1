#include "core/solve/sky/rough_sky.h"

namespace edgewise {
namespace {

/// The horizon rises by this slope to each side of the lowest open sky.
constexpr float kHorizonSlope = 0.04F;
/// A piece of the rough sky is open sky from this share of the largest one's area.
constexpr double kLeastOpenShare = 0.005;

/// Returns the horizon, and takes from `mask` the small pieces below it, such as puddles and far roofs.
std::vector<float> findHorizon(cv::Mat1b& mask, const std::vector<Point>& confirmed) {
    cv::Mat1i labels, pieces;
    cv::Mat centres;
    const int count = cv::connectedComponentsWithStats(mask, labels, pieces, centres);
    int largest = 0;
    for (int i = 1; i < count; ++i) largest = std::max(largest, pieces(i, cv::CC_STAT_AREA));
    for (const Point at : confirmed) {
        if (const cv::Point pixel(int(at.x), int(at.y)); pixel.inside({{}, mask.size()}))
            pieces(labels(pixel), cv::CC_STAT_AREA) = largest;
    }
    std::vector<float> rows(mask.cols, 0);
    for (int y = 0; y < mask.rows; ++y) {
        for (int x = 0; x < mask.cols; ++x) {
            if (mask(y, x) > 0 && pieces(labels(y, x), cv::CC_STAT_AREA) >= kLeastOpenShare * largest)
                rows[x] = float(y);
        }
    }
    for (std::size_t x = 1; x < rows.size(); ++x) rows[x] = greater(rows[x], rows[x - 1] - kHorizonSlope);
    for (std::size_t x = rows.size() - 1; x > 0; --x)
        rows[x - 1] = greater(rows[x - 1], rows[x] - kHorizonSlope);
    mask.forEach([&](uchar& value, const int* at) { value = float(at[0]) > rows[at[1]] ? 0 : value; });
    return rows;
}

}  // namespace

RoughSky::RoughSky(Image photo, const Image& coverage, const std::vector<Point>& confirmed)
    : colours(std::move(photo)), inside(colours.blank(1)), outside(colours.blank(1)) {
    constexpr double kNoiseSigma = 0.7;  // In pixels.
    const auto mean = [&](int, int x, int y) {
        return (colours(0, x, y) + colours(1, x, y) + colours(2, x, y)) / 3;
    };
    grey = gaussianOf(computeImage(colours, 1, mean), kNoiseSigma);
    cv::Mat1b mask(asMat(coverage) > 0.5);
    horizon = findHorizon(mask, confirmed);
    parallelFor(2, [&](int i) {
        cv::distanceTransform(i == 0 ? mask > 0 : mask == 0, asMat(i == 0 ? inside : outside), cv::DIST_L2,
                              cv::DIST_MASK_3);
    });
}

}  // namespace edgewise
