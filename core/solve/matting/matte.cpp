#include "core/solve/matting/matte.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

constexpr double kNoise = 2e-5;     // A variance. Alpha does not follow fainter changes of colour.
constexpr float kSolidity = 1.04F;  // So that grain does not speckle what is solid or empty.

float comparable(float value) {
    return within(value, -0.5F, 2);
}

}  // namespace

cv::Mat3f comparableColours(const Image& photo) {
    const Rect bounds = photo.bounds();
    cv::Mat3f colours(bounds.height(), bounds.width());
    forEachPixel(bounds, [&](int x, int y) {
        for (int c = 0; c < 3; ++c) colours(y - bounds.top, x - bounds.left)[c] = comparable(photo(c, x, y));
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
    inverse = (squares * (1. / 9) - mean * mean.t() + cv::Matx33d::eye() * noise).inv();
}

Matte::Matte(const Image& photo, const Image& alpha, int shrink)
    : lines_(filledImage(alpha.bounds(), alpha.frame(), 4, 0)), shrink_(shrink) {
    const cv::Mat3f colours = comparableColours(photo);
    const cv::Mat1f alphas = asMat(alpha);
    const Rect bounds = alpha.bounds(), inner = bounds.grown(-1);
    forEachPixel(bounds, [&](int x, int y) {
        const cv::Point place(x - bounds.left, y - bounds.top);
        lines_(3, x, y) = alphas(place);
        if (inner.empty()) return;
        const cv::Point centre(std::clamp(place.x, 1, alphas.cols - 2),
                               std::clamp(place.y, 1, alphas.rows - 2));
        const auto around = [&](int k) { return centre + cv::Point(k % 3 - 1, k / 3 - 1); };
        float change = 0;
        for (int k = 0; k < 9; ++k) change += std::abs(alphas(around(k)) - alphas(centre));
        if (change == 0) return;
        const ColourWindow window(colours, centre, kNoise);
        cv::Vec3d together;
        for (int k = 0; k < 9; ++k)
            together += alphas(around(k)) / 9. * (cv::Vec3d(colours(around(k))) - window.mean);
        const cv::Vec3f slope = window.inverse * together;
        for (int c = 0; c < 3; ++c) lines_(c, x, y) = slope[c];
        lines_(3, x, y) -= slope.dot(colours(place));
    });
}

Rect Matte::boundsAt(Size photo, int shrink) const {
    return (lines_.bounds().enlarged(shrink_) & photo.rect()).shrunk(shrink);
}

Image Matte::alphaIn(Rect region, const Image& photo, int shrink) const {
    const Image lines = enlargeImage(lines_, double(shrink_) / shrink, region, photo.frame());
    Image alpha = lines.blank(1);
    parallelRows(region.top, region.bottom, [&](int y) {
        const std::span<float> row = alpha.row(0, y);
        std::ranges::copy(lines.row(3, y), row.begin());
        for (int c = 0; c < 3; ++c) {
            const float *slope = lines.row(c, y).data(), *colour = photo.at(c, region.left, y);
            for (float& value : row) value += *slope++ * comparable(*colour++);
        }
        for (float& value : row) value = within(0.5F + (value - 0.5F) * kSolidity, 0, 1);
    });
    return alpha;
}

}  // namespace edgewise
