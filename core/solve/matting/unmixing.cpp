#include "core/solve/matting/unmixing.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/image/rows.h"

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
    Image subject = photo.copy(), behind = photo.copy();
    // The purer a pixel, the more it says.
    const Image ofSubject =
        computeImage(alpha, 1, [&](int, int x, int y) { return square(square(alpha(0, x, y))); });
    const Image ofBehind =
        computeImage(alpha, 1, [&](int, int x, int y) { return square(square(1 - alpha(0, x, y))); });
    for (const int radius : {40, 10, 3}) {
        averageInto(smooth.subject, subject, ofSubject, radius);
        averageInto(smooth.behind, behind, ofBehind, radius);
        forEachPixel(photo.bounds(), [&](int x, int y) {
            const float share = alpha(0, x, y);
            for (int c = 0; c < 3; ++c) {
                const float missed =
                    photo(c, x, y) - share * smooth.subject(c, x, y) - (1 - share) * smooth.behind(c, x, y);
                subject(c, x, y) = smooth.subject(c, x, y) + share * missed;
                behind(c, x, y) = smooth.behind(c, x, y) + (1 - share) * missed;
            }
        });
    }
    return smooth;
}

Image ownColours(const Unmixed& unmixed, const Image& photo, const Image& alpha, int shrink) {
    Image own = photo.copy(alpha.bounds());
    const Rect part = unmixed.subject.bounds().enlarged(unmixed.shrink).shrunk(shrink) & alpha.bounds();
    if (part.empty()) return own;
    const double factor = double(unmixed.shrink) / shrink;
    const Image subject = enlargeImage(unmixed.subject, factor, part, photo.frame()),
                behind = enlargeImage(unmixed.behind, factor, part, photo.frame());
    forEachPixel(part, [&](int x, int y) {
        const float share = alpha(0, x, y);
        for (int c = 0; c < 3 && share < 1; ++c) {
            const float missed = own(c, x, y) - share * subject(c, x, y) - (1 - share) * behind(c, x, y);
            own(c, x, y) = greater(subject(c, x, y) + share * missed, lesser(own(c, x, y), 0));
        }
    });
    return own;
}

}  // namespace edgewise
