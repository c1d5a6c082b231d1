#pragma once

#include <opencv2/core.hpp>
#include <stop_token>

namespace edgewise {

/// The weight lambda of the L0 prior, which is the cost of one edge pixel in a picture whose standard
/// deviation is 1. It falls geometrically from the first round to the last.
struct LambdaSchedule {
    float first, last;
};

/// Refines the blur kernel `start`, which is square with odd sides, on one patch of linear light. Only pixels
/// where `valid` is 1 count as observed. The result has the same size, and sum 1.
cv::Mat1f fitKernel(const cv::Mat1f& light, const cv::Mat1f& valid, const cv::Mat1f& start,
                    LambdaSchedule lambdas, const std::stop_token& stop);

}  // namespace edgewise
