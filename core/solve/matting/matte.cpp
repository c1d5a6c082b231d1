#include "core/solve/matting/matte.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// The variance that regularises each window's fit. Alpha does not follow fainter changes of colour.
constexpr double kFitEpsilon = 2e-5;
/// A gain on alpha about 0.5, so that grain does not speckle areas that are solid or empty.
constexpr float kRenderedContrast = 1.04F;

float clampedValue(float value) {
    return within(value, -0.5F, 2);
}

}  // namespace

cv::Mat3f clampedColours(const Image& photo) {
    const Rect bounds = photo.bounds();
    cv::Mat3f colours(bounds.height(), bounds.width());
    forEachPixel(bounds, [&](int x, int y) {
        for (int c = 0; c < 3; ++c)
            colours(y - bounds.top, x - bounds.left)[c] = clampedValue(photo(c, x, y));
    });
    return colours;
}

ColourWindow::ColourWindow(const cv::Mat3f& colours, cv::Point centre, double noise) {
    cv::Matx33d squares;
    for (int k = 0; k < 9; ++k) {
        const cv::Vec3d colour = colours(centre.y + k / 3 - 1, centre.x + k % 3 - 1);
        mean += colour;
        squares += colour * colour.t();
    }
    mean /= 9;
    inverseCovariance = (squares * (1. / 9) - mean * mean.t() + cv::Matx33d::eye() * noise).inv();
}

Matte::Matte(const Image& photo, const Image& alpha, int shrink)
    : coefficients_(filledImage(alpha.bounds(), alpha.frame(), 4, 0)), shrink_(shrink) {
    const cv::Mat3f colours = clampedColours(photo);
    const cv::Mat1f alphas = asMat(alpha);
    const Rect bounds = alpha.bounds(), inner = bounds.grown(-1);
    forEachPixel(bounds, [&](int x, int y) {
        const cv::Point place(x - bounds.left, y - bounds.top);
        coefficients_(3, x, y) = alphas(place);
        if (inner.empty()) return;
        const cv::Point centre(std::clamp(place.x, 1, alphas.cols - 2),
                               std::clamp(place.y, 1, alphas.rows - 2));
        const auto around = [&](int k) { return centre + cv::Point(k % 3 - 1, k / 3 - 1); };
        float change = 0;
        for (int k = 0; k < 9; ++k) change += std::abs(alphas(around(k)) - alphas(centre));
        if (change == 0) return;
        const ColourWindow window(colours, centre, kFitEpsilon);
        cv::Vec3d covariance;
        for (int k = 0; k < 9; ++k)
            covariance += alphas(around(k)) / 9. * (cv::Vec3d(colours(around(k))) - window.mean);
        const cv::Vec3f slope = window.inverseCovariance * covariance;
        for (int c = 0; c < 3; ++c) coefficients_(c, x, y) = slope[c];
        coefficients_(3, x, y) -= slope.dot(colours(place));
    });
}

Rect Matte::boundsAt(Size photo, int shrink) const {
    return (coefficients_.bounds().enlarged(shrink_) & photo.rect()).shrunk(shrink);
}

Image Matte::alphaIn(Rect region, const Image& photo, int shrink) const {
    const Image coefficients = enlargeImage(coefficients_, double(shrink_) / shrink, region, photo.frame());
    Image alpha = coefficients.blank(1);
    parallelRows(region.top, region.bottom, [&](int y) {
        const std::span<float> row = alpha.row(0, y);
        std::ranges::copy(coefficients.row(3, y), row.begin());
        for (int c = 0; c < 3; ++c) {
            const float *slope = coefficients.row(c, y).data(), *colour = photo.at(c, region.left, y);
            for (float& value : row) value += *slope++ * clampedValue(*colour++);
        }
        for (float& value : row) value = within(0.5F + (value - 0.5F) * kRenderedContrast, 0, 1);
    });
    return alpha;
}

}  // namespace edgewise
