#pragma once

#include <opencv2/core.hpp>

#include "core/io/asset.h"

/// How one point was smeared: one channel, odd sides, sum 1.
namespace edgewise {

constexpr int kLargestKernel = 255;

/// `degrees` run anticlockwise from the horizontal.
Image motionKernel(double length, double degrees);
Image defocusKernel(double radius);
Image gaussianKernel(double sigma);

/// The values as the file stores them. Throws Error if they are all zero, or too many.
Image kernelFromPicture(const Asset& file);
/// The kernel that acts on a picture shrunk by `shrink`.
Image shrinkKernel(const Image& kernel, int shrink);

/// A copy of a kernel that was made with OpenCV.
Image kernelImage(const cv::Mat1f& kernel);
/// Rows of whole numbers up to 1000, which `decodePictureOrMatrix` reads.
std::string kernelAsText(const Image& kernel);

}  // namespace edgewise
