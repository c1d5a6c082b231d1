#include "core/solve/sky/rough_sky.h"

#include "core/image/rows.h"

namespace edgewise {

RoughSky::RoughSky(Image photo, const Image& coverage)
    : colours(std::move(photo)), inside(colours.blank(1)), outside(colours.blank(1)) {
    constexpr double kNoiseSigma = 0.7;  // In pixels.
    const auto mean = [&](int, int x, int y) {
        return (colours(0, x, y) + colours(1, x, y) + colours(2, x, y)) / 3;
    };
    grey = gaussianOf(computeImage(colours, 1, mean), kNoiseSigma);
    parallelFor(2, [&](int i) {
        cv::distanceTransform(i == 0 ? asMat(coverage) > 0.5 : asMat(coverage) <= 0.5,
                              asMat(i == 0 ? inside : outside), cv::DIST_L2, cv::DIST_MASK_3);
    });
}

Image gaussianOf(const Image& image, double sigma) {
    // A wide blur is made on a shrunk copy, in whose pixels it is at least this wide.
    constexpr double kLeastSigma = 1.5;
    if (const int factor = int(sigma / kLeastSigma); factor > 1) {
        Image small(image.bounds().size().shrunk(factor), 1), result = image.blank(1);
        cv::resize(asMat(image), asMat(small), asMat(small).size(), 0, 0, cv::INTER_AREA);
        cv::resize(asMat(gaussianOf(small, sigma / factor)), asMat(result), asMat(result).size());
        return result;
    }
    Image result = image.blank(1);
    cv::GaussianBlur(asMat(image), asMat(result), {}, sigma);
    return result;
}

Image morphologyOf(const Image& image, cv::MorphTypes operation, int radius, int channel) {
    Image result = image.blank(1);
    cv::morphologyEx(asMat(image, channel), asMat(result), operation,
                     cv::Mat1b::ones(2 * radius + 1, 2 * radius + 1));
    return result;
}

}  // namespace edgewise
