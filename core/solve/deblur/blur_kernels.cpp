#include "core/solve/deblur/blur_kernels.h"

#include <numbers>
#include <opencv2/imgproc.hpp>

#include "core/base/text.h"
#include "core/image/colour_models.h"
#include "core/image/encoding.h"
#include "core/image/opencv_view.h"

namespace edgewise {
namespace {

/// Builds a kernel from weights at offsets from its centre, each splatted bilinearly onto four pixels.
class KernelBuilder {
public:
    explicit KernelBuilder(double reach)
        : radius_(int(reach) + 2), sums_(2 * radius_ + 1, 2 * radius_ + 1, 0.) {}

    void add(Point offset, double weight) {
        const double x = offset.x + radius_, y = offset.y + radius_;
        for (const int v : {int(y), int(y) + 1}) {
            for (const int u : {int(x), int(x) + 1})
                sums_(v, u) += weight * (1 - std::abs(x - u)) * (1 - std::abs(y - v));
        }
    }

    /// Returns the kernel, normalised to sum 1 and with its empty border cropped symmetrically.
    Image finish() const {
        const double total = cv::sum(sums_)[0];
        const cv::Rect used = cv::boundingRect(sums_ > 1e-7 * total);
        const int across = std::max(radius_ - used.x, used.br().x - 1 - radius_),
                  down = std::max(radius_ - used.y, used.br().y - 1 - radius_);
        Image kernel({2 * across + 1, 2 * down + 1}, 1);
        forEachPixel(kernel.bounds(), [&](int x, int y) {
            kernel(0, x, y) = float(sums_(y - down + radius_, x - across + radius_) / total);
        });
        return kernel;
    }

private:
    int radius_;
    cv::Mat1d sums_;
};

/// A radially symmetric kernel of radius `reach`, whose profile is `weight`.
Image roundKernel(double reach, const std::function<double(double distance)>& weight) {
    KernelBuilder builder(reach + 1);
    for (int y = -int(reach) - 1; y <= reach + 1; ++y) {
        for (int x = -int(reach) - 1; x <= reach + 1; ++x)
            builder.add({double(x), double(y)},
                        std::hypot(x, y) < reach + 0.5 ? weight(std::hypot(x, y)) : 0);
    }
    return builder.finish();
}

/// Scales `weights` about their middle, and normalises them into a kernel.
Image resampled(const Image& weights, double scale) {
    KernelBuilder builder(weights.frame().longSide() * scale / 2 + 1);
    const int middleX = (weights.width() - 1) / 2, middleY = (weights.height() - 1) / 2;
    for (int y = 0; y < weights.height(); ++y) {
        for (int x = 0; x < weights.width(); ++x)
            builder.add(Point{double(x - middleX), double(y - middleY)} * scale, weights(0, x, y));
    }
    return builder.finish();
}

}  // namespace

Image motionKernel(double length, double degrees) {
    // Bilinear splatting lengthens the line, so the span that is drawn is a little less than `length`.
    const Point span =
        Point{std::cos(degrees * std::numbers::pi / 180), -std::sin(degrees * std::numbers::pi / 180)} *
        std::sqrt(length * length - 1);
    KernelBuilder builder(length / 2);
    const int steps = 8 * int(length);
    for (int i = 0; i < steps; ++i) builder.add(span * ((i + 0.5) / steps - 0.5), 1);
    return builder.finish();
}

Image defocusKernel(double radius) {
    return roundKernel(radius, [=](double distance) { return std::min(radius + 0.5 - distance, 1.); });
}

Image gaussianKernel(double sigma) {
    return roundKernel(
        3 * sigma, [=](double distance) { return std::exp(-0.5 * distance * distance / (sigma * sigma)); });
}

Image kernelFromPicture(const Asset& file) {
    const Picture& picture = file.picture;
    if (picture.size().longSide() > kLargestKernel) {
        throw FileError(file.name, "is " + std::to_string(picture.size().longSide()) +
                                       " pixels across; a kernel may have " + std::to_string(kLargestKernel));
    }
    const SharedImage colour = picture.colour.whole();
    const Image weights = computeImage(*colour, 1, [&](int, int x, int y) {
        float value = greater(greyAt(*colour, x, y), 0);
        if (picture.depth == 32) return toLinear(value);
        picture.profile->curves[0].fromWorking({&value, 1});
        return greater(value, 0) * (picture.alpha ? (*picture.alpha)(0, x, y) : 1);
    });
    if (!(cv::sum(asMat(weights))[0] > 1e-12))
        throw FileError(file.name, "is all zero, so it describes no blur");
    return resampled(weights, 1);
}

Image shrinkKernel(const Image& kernel, int shrink) {
    return resampled(kernel, 1. / shrink);
}

Image kernelImage(const cv::Mat1f& kernel) {
    Image image({kernel.cols, kernel.rows}, 1);
    kernel.copyTo(asMat(image));
    return image;
}

std::string kernelAsText(const Image& kernel) {
    const double peak = cv::norm(asMat(kernel), cv::NORM_INF);
    std::string text;
    for (int y = 0; y < kernel.height(); ++y) {
        for (int x = 0; x < kernel.width(); ++x)
            text += formatNumber(std::round(1000 * kernel(0, x, y) / peak)) +
                    (x + 1 < kernel.width() ? " " : "\n");
    }
    return text;
}

}  // namespace edgewise
