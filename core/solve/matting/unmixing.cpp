#include "core/solve/matting/unmixing.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/solve/matting/pull_push.h"

namespace edgewise {
namespace {

/// Turns the photo's `colours` into the subject's. The smooth estimates are `factor` times smaller.
void unmixTile(Image& colours, Rect tile, const Unmixed& unmixed, const Image& alpha, double factor) {
    const Image subject = enlargeImage(unmixed.subject, factor, tile, colours.frame()),
                background = enlargeImage(unmixed.background, factor, tile, colours.frame());
    // A side is taken to vary in proportion to its value, and at black as much as at this one.
    constexpr float kDarkValue = 0.2F;
    const bool explains = unmixed.explainsPixels;
    for (int c = 0; c < 3; ++c) {
        for (int y = tile.top; y < tile.bottom; ++y) {
            const float *shares = alpha.at(0, tile.left, y), *front = subject.row(c, y).data(),
                        *behind = background.row(c, y).data();
            float* colour = colours.at(c, tile.left, y);
            for (int x = 0; x < tile.width(); ++x) {
                const float share = shares[x],
                            residual = colour[x] - share * front[x] - (1 - share) * behind[x];
                const float ratio =
                    (square(behind[x]) + square(kDarkValue)) / (square(front[x]) + square(kDarkValue));
                const float gain = explains ? share / (square(share) + ratio * square(1 - share)) : share;
                const float own = greater(front[x] + gain * residual, lesser(colour[x], 0));
                colour[x] = share < 1 ? own : colour[x];
            }
        }
    }
}

}  // namespace

void averageInto(Image& guess, const Image& colour, const Image& weights, int radius) {
    constexpr float kOldWeight = 1e-3F;
    const cv::Size window(2 * radius + 1, 2 * radius + 1);
    cv::Mat1f totals;
    cv::blur(asMat(weights), totals, window);
    parallelFor(3, [&](int c) {
        cv::Mat1f sums, old = asMat(guess, c);
        cv::blur(asMat(colour, c).mul(asMat(weights)), sums, window);
        cv::divide(sums + kOldWeight * old, totals + kOldWeight, old);
    });
}

Unmixed unmix(const Image& photo, const Image& alpha, int shrink) {
    Unmixed smooth{photo.copy(), photo.copy(), shrink};
    Image subject = photo.copy(), background = photo.copy();
    // The nearer a pixel's alpha is to 1 or 0, the more it weighs in the estimate of that side.
    const Image subjectWeights =
        computeImage(alpha, 1, [&](int, int x, int y) { return square(square(alpha(0, x, y))); });
    const Image backgroundWeights =
        computeImage(alpha, 1, [&](int, int x, int y) { return square(square(1 - alpha(0, x, y))); });
    for (const int radius : {40, 10, 3}) {
        averageInto(smooth.subject, subject, subjectWeights, radius);
        averageInto(smooth.background, background, backgroundWeights, radius);
        forEachPixel(photo.bounds(), [&](int x, int y) {
            const float share = alpha(0, x, y);
            for (int c = 0; c < 3; ++c) {
                const float residual = photo(c, x, y) - share * smooth.subject(c, x, y) -
                                       (1 - share) * smooth.background(c, x, y);
                subject(c, x, y) = smooth.subject(c, x, y) + share * residual;
                background(c, x, y) = smooth.background(c, x, y) + (1 - share) * residual;
            }
        });
    }
    return smooth;
}

Unmixed unmixFromPure(const Image& photo, const Image& alpha, int shrink) {
    // A pixel is a sample of a side from this share on, and has a slight weight below it.
    constexpr float kNearlyPure = 0.95F, kMixedWeight = 0.001F, kSmoothing = 0.03F;
    const auto colourOfSide = [&](float side) {
        const Image weights = computeImage(alpha, 1, [&](int, int x, int y) {
            const float share = 1 - std::abs(alpha(0, x, y) - side);
            return smoothStep(kNearlyPure, 1, share) + kMixedWeight * square(square(share));
        });
        return pullPush(photo, weights, kSmoothing);
    };
    return {colourOfSide(1), colourOfSide(0), shrink, true};
}

Image subjectColours(const Unmixed& unmixed, const Image& photo, const Image& alpha, int shrink) {
    Image colours = photo.copy(alpha.bounds());
    const Rect part = unmixed.subject.bounds().enlarged(unmixed.shrink).shrunk(shrink) & alpha.bounds();
    if (part.empty()) return colours;
    // Tiles stay in the processor's cache, and most of them lie wholly in the subject.
    constexpr Size kTile{512, 32};
    const std::vector<Rect> tiles =
        cutIntoTiles(part, divideUp(part.width(), kTile.width), divideUp(part.height(), kTile.height));
    parallelFor(int(tiles.size()), [&](int i) {
        double least = 0;
        cv::minMaxLoc(asMat(alpha)(placeIn(alpha, tiles[i])), &least);
        if (least < 1) unmixTile(colours, tiles[i], unmixed, alpha, double(unmixed.shrink) / shrink);
    });
    return colours;
}

}  // namespace edgewise
