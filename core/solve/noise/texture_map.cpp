// On a shrunk copy S of the picture, with F as each pixel's own share:
//
//     F = min(|S - filter(S)|, closing(S) - opening(S))        texture = joint filter of F, guided by S
//
// The first term is small at a hard edge, and the second is 0 wherever tones only rise, as on a cloud's soft
// foot. The joint filter averages over pixels of one tone, so texture lends none to its surroundings.

#include "core/solve/noise/texture_map.h"

#include <opencv2/imgproc.hpp>

#include "core/base/vectors.h"
#include "core/filter/sparse_norm.h"
#include "core/image/gather.h"
#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/image/runs.h"

namespace edgewise {
namespace {

/// In shrunk pixels: the detail filter's radius, what F reads around a pixel, and the joint filter's radius.
constexpr int kShrunkRadius = 7, kTextureReach = 2, kAveragingRadius = 2;
constexpr int kAveragingPasses = 2;  // One would leave squares.
constexpr int kAveragingReach = kAveragingPasses * kAveragingRadius;
/// The limit of F. A tight one makes the joint filter more exact.
constexpr float kMostTexture = 0.05F;

}  // namespace

int TextureMap::shrinkFor(int radius) {
    // Unshrunk, measuring would take longer than the filter that it serves.
    return std::max(2, (radius + kShrunkRadius / 2) / kShrunkRadius);
}

int TextureMap::marginOf(int radius) {
    return (kTextureReach + kAveragingReach + 2) * shrinkFor(radius);
}

TextureMap::TextureMap(const Image& tones, Rect region, Options options)
    : shrink_(shrinkFor(options.radius)) {
    const auto around = [&](int margin) {
        return region.shrunk(shrink_).grown(1 + margin) & tones.frame().shrunk(shrink_).rect();
    };
    const Image small = shrinkImage(tones, shrink_, around(kAveragingReach + kTextureReach));
    const Image smooth = sparseNormFilter(small, around(kAveragingReach), {.p = -1, .radius = 1});
    Image closed = small.blank(1), opened = small.blank(1);
    cv::morphologyEx(asMat(small), asMat(closed), cv::MORPH_CLOSE, cv::Mat());
    cv::morphologyEx(asMat(small), asMat(opened), cv::MORPH_OPEN, cv::Mat());
    const Image texture = computeImage(smooth, 1, [&](int, int x, int y) {
        return lesser(std::abs(small(0, x, y) - smooth(0, x, y)),
                      options.countsEdges ? INFINITY : closed(0, x, y) - opened(0, x, y));
    });
    const Image means = jointFilter({texture, small, kMostTexture}, around(0),
                                    {.p = -2, .radius = kAveragingRadius}, kAveragingPasses);
    cv::merge(std::vector<cv::Mat>{asMat(small)(placeIn(small, means.bounds())), asMat(means)}, pairs_);
    cv::copyMakeBorder(pairs_, pairs_, 1, 1, 1, 1, cv::BORDER_REPLICATE);
    bounds_ = means.bounds().grown(1);
}

// Bilinear interpolation, in which a shrunk pixel of another tone counts for little.
void TextureMap::read(const float* tones, int x, int y, std::span<float> out) const {
    constexpr float kAlike = 0.05F, kLeastShare = 1e-3F;
    // A pixel lies between the centres of two shrunk pixels. Distances are in half pixels, which makes them
    // whole.
    const int step = 2 * shrink_, top = (2 * y + 1 + shrink_) / step - 1;
    const float down = float(2 * y + 1 - shrink_ - top * step) / float(step), perTwice = 1 / float(step);
    RunValues<int> columns;
    RunValues across;
    std::array<RunValues<>, 4> cornerTones, cornerTextures;
    vectorised([&, start = 2 * x + 1 + shrink_, left = bounds_.left] {
        for (int i = 0, count = int(out.size()); i < count; ++i) {
            const int next = int((float(start + 2 * i) + 0.5F) * perTwice),
                      twice = start + 2 * i - next * step;
            columns[i] = 2 * (next - 1 - left);
            across[i] = float(twice);
        }
        for (int k = 0; k < 4; k += 2)
            gather(pairs_.ptr<float>(top + k / 2 - bounds_.top), columns.first(out.size()),
                   {cornerTones[k].data(), cornerTextures[k].data(), cornerTones[k + 1].data(),
                    cornerTextures[k + 1].data()});
#pragma GCC ivdep
        for (std::size_t i = 0; i < out.size(); ++i) {
            float sum = 0, total = 0;
            const float right = across[i] * perTwice;
            for (int k = 0; k < 4; ++k) {
                const float share =
                                (k % 2 == 0 ? 1 - right : right) * (k < 2 ? 1 - down : down) + kLeastShare,
                            weight = share /
                                     square(1 + lesser(square((cornerTones[k][i] - tones[i]) * (1 / kAlike)),
                                                       1e6F));
                sum += weight * cornerTextures[k][i];
                total += weight;
            }
            out[i] = sum / total;
        }
    });
}

}  // namespace edgewise
