#pragma once

#include <opencv2/core.hpp>
#include <stop_token>

namespace edgewise {

/// The price of an edge, for a picture whose standard deviation is 1. It falls from round to round.
struct EdgePrices {
    float first, last;
};

/// Improves the kernel `start`, which is square with odd sides, on one patch of linear light. Only pixels
/// where `seen` is 1 count. The result has the same size, and sum 1.
cv::Mat1f fitKernel(const cv::Mat1f& light, const cv::Mat1f& seen, const cv::Mat1f& start, EdgePrices prices,
                    const std::stop_token& stop);

}  // namespace edgewise
