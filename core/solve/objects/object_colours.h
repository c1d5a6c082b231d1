#pragma once

#include <opencv2/core.hpp>

#include "core/image/primaries.h"

namespace edgewise {

/// Oklab, with more weight on chroma: an object's lightness changes with shading, and its colour hardly does.
Image objectFeatures(const Image& photo, const Primaries& primaries);

/// A picture's colours, sorted into a few kinds so that they can be counted.
class ColourKinds {
public:
    explicit ColourKinds(const Image& features);

    /// For each pixel, the logarithm of how much likelier its colour is among the pixels weighted by `inside`
    /// than among those weighted by `outside`. Pixels near it count most. All have the features' bounds.
    Image oddsOf(const Image& inside, const Image& outside) const;

private:
    /// A row for each cell of a grid over the picture, and a column for each kind.
    cv::Mat1f likelihoods(const Image& weights) const;
    int cellOf(int x, int y) const { return y / cellSide_ * cells_.width + x / cellSide_; }

    cv::Mat1i kinds_;
    cv::Mat1f likeness_;  ///< Between kinds. Each row sums to 1.
    cv::Mat1f nearness_;  ///< Between cells.
    int cellSide_;
    Size cells_;
};

}  // namespace edgewise
