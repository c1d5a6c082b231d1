#pragma once

#include <opencv2/core.hpp>
#include <stop_token>

#include "core/image/primaries.h"
#include "core/solve/regions/region_options.h"

namespace edgewise {

/// A hierarchical segmentation of a photo, which gives any number of regions from one up to some hundreds.
///
/// Clustering the eigenvectors of the normalised cut gives little more than a grid. So superpixels are merged
/// instead, the most alike first, and edges in the eigenvectors count against a merge.
class RegionTree {
public:
    static constexpr std::int64_t kSolvedPixels = 160'000;

    /// `photo` is whole, and of about kSolvedPixels or fewer.
    RegionTree(const Image& photo, const Primaries& primaries, RegionOptions options = {},
               const std::stop_token& stop = {});

    /// Each pixel's region, numbered from 0 in reading order. There are fewer than `count` regions only if
    /// the photo has fewer superpixels.
    cv::Mat1i labels(int count) const;

private:
    cv::Mat1i superpixels_;  ///< Each pixel's superpixel.
    int superpixelCount_ = 0;
    std::vector<std::pair<int, int>> merges_;  ///< In order. The second region of each joins the first.
};

}  // namespace edgewise
