#pragma once

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"

namespace edgewise {

/// The top of a shrunk photo, and a rough selection of the sky in it. All that is not sky is called land.
struct RoughSky {
    /// `photo` and `coverage` have the same bounds, which start at the origin.
    RoughSky(Image photo, const Image& coverage);

    bool isSky(int x, int y) const { return inside(0, x, y) > 0; }
    /// A length in pixels, from a share of the square root of the whole photo's area.
    float pixelsOf(float share) const { return share * std::sqrt(float(colours.frame().area())); }

    Image colours;
    Image grey;             ///< The mean of the channels, blurred a little against noise.
    Image inside, outside;  ///< Each pixel's distance to the land, and to the sky.
};

/// One channel after a Gaussian blur.
Image gaussianOf(const Image& image, double sigma);
/// One channel after a morphological operation with a square.
Image morphologyOf(const Image& image, cv::MorphTypes operation, int radius, int channel = 0);

}  // namespace edgewise
