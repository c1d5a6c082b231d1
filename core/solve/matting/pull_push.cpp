#include "core/solve/matting/pull_push.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/rows.h"

namespace edgewise {

Image pullPush(const Image& sums, float coarseWeight) {
    const int channels = sums.channels() - 1;
    const Size size = sums.bounds().size();
    if (size.longSide() <= 1) {
        return computeImage(sums, channels, [&](int c, int x, int y) {
            return sums(c, x, y) / greater(sums(channels, x, y), 1e-20F);
        });
    }
    Image pulled(size.shrunk(2), channels + 1), means = sums.blank(channels);
    parallelFor(channels + 1, [&](int c) { cv::pyrDown(asMat(sums, c), asMat(pulled, c)); });
    const Image coarse = pullPush(pulled, coarseWeight);
    parallelFor(channels, [&](int c) {
        cv::pyrUp(asMat(coarse, c), asMat(means, c), {size.width, size.height});
        for (int y = sums.bounds().top; y < sums.bounds().bottom; ++y) {
            const float *sum = sums.row(c, y).data(), *weight = sums.row(channels, y).data();
            for (float& mean : means.row(c, y))
                mean = (*sum++ + coarseWeight * mean) / (*weight++ + coarseWeight);
        }
    });
    return means;
}

Image pullPush(const Image& values, const Image& weights, float coarseWeight) {
    const int channels = values.channels();
    const auto sum = [&](int c, int x, int y) {
        return weights(0, x, y) * (c < channels ? values(c, x, y) : 1);
    };
    return pullPush(computeImage(values, channels + 1, sum), coarseWeight);
}

}  // namespace edgewise
