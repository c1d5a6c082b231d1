#pragma once

#include <opencv2/core.hpp>
#include <stop_token>

#include "core/image/primaries.h"

namespace edgewise {

/// A photo's regions at every count, from one up to some hundreds.
///
/// Clustering the eigenvectors of the normalized cut gives little more than a grid. So small patches that
/// follow the photo's edges are merged, the most alike first, and the eigenvectors are part of what must be
/// alike.
class RegionTree {
public:
    static constexpr std::int64_t kSolvedPixels = 160'000;

    /// `photo` is whole, and of about kSolvedPixels or fewer.
    RegionTree(const Image& photo, const Primaries& primaries, const std::stop_token& stop = {});

    /// Labels from 0, in reading order. There are fewer than `count` only if the photo has fewer patches.
    cv::Mat1i labels(int count) const;

private:
    cv::Mat1i patches_;
    int patchCount_ = 0;
    std::vector<std::pair<int, int>> merges_;  ///< The second joins the first.
};

}  // namespace edgewise
