#include "core/solve/matting/unmixing.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/solve/matting/pull_push.h"

namespace edgewise {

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
    constexpr float kNearlyPure = 0.9F, kMixedWeight = 0.003F, kSmoothing = 0.03F;
    const auto colourOfSide = [&](float side) {
        const Image weights = computeImage(alpha, 1, [&](int, int x, int y) {
            const float share = 1 - std::abs(alpha(0, x, y) - side);
            return smoothStep(kNearlyPure, 1, share) + kMixedWeight * square(square(share));
        });
        return pullPush(computeImage(photo, 4,
                                     [&](int c, int x, int y) {
                                         return weights(0, x, y) * (c < 3 ? photo(c, x, y) : 1);
                                     }),
                        kSmoothing);
    };
    return {colourOfSide(1), colourOfSide(0), shrink, true};
}

Image subjectColours(const Unmixed& unmixed, const Image& photo, const Image& alpha, int shrink) {
    Image colours = photo.copy(alpha.bounds());
    const Rect part = unmixed.subject.bounds().enlarged(unmixed.shrink).shrunk(shrink) & alpha.bounds();
    if (part.empty()) return colours;
    const double factor = double(unmixed.shrink) / shrink;
    const Image subject = enlargeImage(unmixed.subject, factor, part, photo.frame()),
                background = enlargeImage(unmixed.background, factor, part, photo.frame());
    forEachPixel(part, [&](int x, int y) {
        const float share = alpha(0, x, y);
        const float gain = unmixed.explainsPixels ? share / (square(share) + square(1 - share)) : share;
        for (int c = 0; c < 3 && share < 1; ++c) {
            const float residual =
                colours(c, x, y) - share * subject(c, x, y) - (1 - share) * background(c, x, y);
            colours(c, x, y) = greater(subject(c, x, y) + gain * residual, lesser(colours(c, x, y), 0));
        }
    });
    return colours;
}

}  // namespace edgewise
