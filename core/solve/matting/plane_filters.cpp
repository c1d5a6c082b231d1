#include "core/solve/matting/plane_filters.h"

#include "core/image/opencv_view.h"

namespace edgewise {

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
