#pragma once

#include <opencv2/core.hpp>

#include "core/image/primaries.h"

namespace edgewise {

/// The colours by which objects are told apart: Oklab, with more weight on chroma and with neutral at 0.5. An
/// object's lightness changes with shading, and its chroma hardly does.
Image objectFeatures(const Image& photo, const Primaries& primaries);

/// A local colour model for segmentation. A picture's colours are quantised into clusters, so that the object
/// and its background can each be described by histograms over them.
class ColourClusters {
public:
    /// `features` has up to four channels.
    explicit ColourClusters(const Image& features);

    /// For each pixel, the log likelihood ratio of its colour: among the pixels weighted by `inside`, against
    /// those weighted by `outside`. Nearby pixels count most. Both images have the features' bounds.
    Image logOddsOf(const Image& inside, const Image& outside) const;

private:
    /// Smoothed and normalised histograms: a row for each cell of a grid over the picture, and a column for
    /// each cluster.
    cv::Mat1f likelihoods(const Image& weights) const;
    int cellOf(int x, int y) const { return y / cellSide_ * cells_.width + x / cellSide_; }

    cv::Mat1i labels_;         ///< Each pixel's cluster.
    cv::Mat1f colourKernel_;   ///< Smooths counts between similar clusters. Each row sums to 1.
    cv::Mat1f spatialKernel_;  ///< Smooths counts between nearby cells.
    int cellSide_;
    Size cells_;
};

}  // namespace edgewise
