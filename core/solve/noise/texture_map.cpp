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
    tones_ = shrinkImage(tones, shrink_, around(kAveragingReach + kTextureReach));
    const Image smooth = sparseNormFilter(tones_, around(kAveragingReach), {.p = -1, .radius = 1});
    Image closed = tones_.blank(1), opened = tones_.blank(1);
    cv::morphologyEx(asMat(tones_), asMat(closed), cv::MORPH_CLOSE, cv::Mat());
    cv::morphologyEx(asMat(tones_), asMat(opened), cv::MORPH_OPEN, cv::Mat());
    const Image texture = computeImage(smooth, 1, [&](int, int x, int y) {
        return lesser(std::abs(tones_(0, x, y) - smooth(0, x, y)),
                      options.countsEdges ? INFINITY : closed(0, x, y) - opened(0, x, y));
    });
    texture_ = jointFilter({texture, tones_, kMostTexture}, around(0), {.p = -2, .radius = kAveragingRadius},
                           kAveragingPasses);
}

// Bilinear interpolation, in which a shrunk pixel of another tone counts for little.
void TextureMap::read(const float* tones, int x, int y, std::span<float> out) const {
    constexpr float kAlike = 0.05F, kLeastShare = 1e-3F;
    const Rect bounds = texture_.bounds();
    // A pixel lies between the shrunk pixel `before(at)` and the next, `fractionOf(at)` of the way.
    const auto before = [&](int at) { return (2 * at + 1 + shrink_) / (2 * shrink_) - 1; };
    const auto fractionOf = [&](int at) {
        return float(2 * (at - before(at) * shrink_) + 1 - shrink_) / float(2 * shrink_);
    };
    // The tone and the texture of the four corners, spread out to one for each pixel.
    std::array<RunValues<>, 4> cornerTones, cornerTextures;
    RunValues across;
    for (int i = 0, count = int(out.size()); i < count;) {
        const int column = before(x + i), end = std::min((column + 1) * shrink_ + shrink_ / 2 - x, count);
        for (int k = 0; k < 4; ++k) {
            const int u = std::clamp(column + k % 2, bounds.left, bounds.right - 1),
                      v = std::clamp(before(y) + k / 2, bounds.top, bounds.bottom - 1);
            // A whole vector is quicker to write than a part, and the next cell overwrites the rest.
            for (int at = i; at < end; at += 8) {
                std::fill_n(&cornerTones[k][at], 8, tones_(0, u, v));
                std::fill_n(&cornerTextures[k][at], 8, texture_(0, u, v));
            }
        }
        for (int twice = 2 * (x + i - column * shrink_) + 1 - shrink_; i < end; ++i, twice += 2)
            across[i] = float(twice);
    }
    vectorised([&, down = fractionOf(y), perTwice = 0.5F / float(shrink_)] {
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
