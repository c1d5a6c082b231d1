#pragma once

#include <opencv2/core.hpp>

#include "core/image/image.h"

namespace edgewise {

/// Alpha that was solved on a shrunk part of a photo, in a form that serves any scale. Around each of its
/// pixels, alpha is a linear function of colour, so strands that are finer than those pixels come back.
class Matte {
public:
    Matte() = default;
    /// Both have the same bounds.
    Matte(const Image& photo, const Image& alpha, int shrink);

    /// The pixels that it has an answer for, in the photo shrunk by `shrink`.
    Rect boundsAt(Size photo, int shrink) const;
    Image alphaIn(Rect region, const Image& photo, int shrink) const;
    std::size_t bytes() const { return lines_.bytes(); }

private:
    Image lines_;  ///< The slope for each of the three colours, and alpha at black.
    int shrink_ = 1;
};

/// Interleaved, and bounded so that no glint outweighs the rest.
cv::Mat3f comparableColours(const Image& photo);

/// The colours of 3 x 3 pixels.
struct ColourWindow {
    /// `noise` is added to the variance of each channel.
    ColourWindow(const cv::Mat3f& colours, cv::Point centre, double noise);

    cv::Vec3d mean;
    cv::Matx33d inverse;  ///< Of the covariance.
};

}  // namespace edgewise
