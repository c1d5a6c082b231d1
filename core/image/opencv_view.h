#pragma once

#include <opencv2/core.hpp>

#include "core/image/image.h"

/// Passing images to OpenCV without copying. A matrix counts from the corner of the image's bounds, whereas
/// an Image counts from that of the whole picture.
namespace edgewise {

inline Rect fromCv(cv::Rect box) {
    return {box.x, box.y, box.x + box.width, box.y + box.height};
}

/// Where `part` of the picture lies in a matrix of `image`.
inline cv::Rect placeIn(const Image& image, Rect part) {
    return {part.left - image.bounds().left, part.top - image.bounds().top, part.width(), part.height()};
}

/// One channel as an OpenCV matrix that shares its pixels.
inline cv::Mat1f asMat(Image& image, int channel = 0) {
    return {image.height(), image.width(), image.row(channel, image.bounds().top).data(),
            std::size_t(image.stride()) * sizeof(float)};
}

/// OpenCV has no read-only matrix: pass this one as an input only.
inline cv::Mat1f asMat(const Image& image, int channel = 0) {
    return asMat(const_cast<Image&>(image), channel);
}

}  // namespace edgewise
