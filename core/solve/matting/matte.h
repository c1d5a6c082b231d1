#pragma once

#include <opencv2/core.hpp>

#include "core/image/image.h"

namespace edgewise {

/// Alpha that was solved on a shrunk part of a photo, in a form that can be rendered at any scale. Around
/// each solved pixel, alpha is stored as a linear function of colour, as in the guided filter. Evaluating it
/// on the full-size photo brings back strands that are finer than the solved pixels.
class Matte {
public:
    Matte() = default;
    /// `photo` and `alpha` have the same bounds, in the photo shrunk by `shrink`.
    Matte(const Image& photo, const Image& alpha, int shrink);

    /// The pixels that the matte covers, in the photo shrunk by `shrink`. `photo` is the full size.
    Rect boundsAt(Size photo, int shrink) const;
    /// Evaluates the matte in `region`. `photo` is shrunk by `shrink`, and covers the region.
    Image alphaIn(Rect region, const Image& photo, int shrink) const;
    std::size_t bytes() const { return coefficients_.bytes(); }

private:
    Image coefficients_;  ///< Four channels: the slopes for red, green and blue, and alpha at black.
    int shrink_ = 1;
};

/// The photo's colours, interleaved, and clamped to [-0.5, 2] so that no highlight outweighs the rest.
cv::Mat3f clampedColours(const Image& photo);

/// The mean and inverse covariance of the colours in a 3 x 3 window.
struct ColourWindow {
    /// `noise` is added to the variance of each channel.
    ColourWindow(const cv::Mat3f& colours, cv::Point centre, double noise);

    cv::Vec3d mean;
    cv::Matx33d inverseCovariance;
};

}  // namespace edgewise
