#pragma once

#include <opencv2/imgproc.hpp>

#include "core/image/image.h"

/// OpenCV's filters for one channel of an image. They serve analyses of a whole picture: a part of the result
/// differs from the result for that part.
namespace edgewise {

/// The first channel after a Gaussian blur.
Image gaussianOf(const Image& image, double sigma);
/// One channel after a morphological operation with a square.
Image morphologyOf(const Image& image, cv::MorphTypes operation, int radius, int channel = 0);

}  // namespace edgewise
