#pragma once

#include <opencv2/core.hpp>

#include "core/io/asset.h"

/// Blur kernels (point spread functions). A kernel is a one-channel image with odd sides, whose values sum to
/// 1. Lengths are in pixels.
namespace edgewise {

/// The longest side of a kernel that is read from a file or estimated from a photo.
constexpr int kLargestKernel = 255;

/// A straight line. `degrees` run anticlockwise from the horizontal.
Image motionKernel(double length, double degrees);
/// A uniform disc with an antialiased edge.
Image defocusKernel(double radius);
Image gaussianKernel(double sigma);

/// Makes a kernel from a picture's grey values as the file stores them, without gamma decoding. Throws Error
/// if they are all zero, or if a side exceeds `kLargestKernel`.
Image kernelFromPicture(const Asset& file);
/// The kernel that acts on a picture shrunk by `shrink`.
Image shrinkKernel(const Image& kernel, int shrink);

/// Copies a kernel from an OpenCV matrix to an Image.
Image kernelImage(const cv::Mat1f& kernel);
/// Writes a kernel as rows of whole numbers with a peak of 1000, which `decodePictureOrMatrix` reads.
std::string kernelAsText(const Image& kernel);

}  // namespace edgewise
