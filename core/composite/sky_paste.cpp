#include "core/composite/sky_paste.h"

#include <opencv2/imgproc.hpp>

#include "core/composite/light_match.h"
#include "core/composite/pasted_object.h"
#include "core/edit/coverage.h"
#include "core/image/encoding.h"
#include "core/image/mixing.h"
#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/solve/matting/unmixing.h"

namespace edgewise {
namespace {

SharedImage skyOverview(const Selection& sky, const StepInput& photo) {
    return coverageOverview(sky, photo, photo.size().shrinkToFit(kCoverageOverviewPixels));
}

/// A small copy of the source: the sky's colours spread over the land, and how much of them each pixel takes.
struct SpreadSky {
    Image colour, share;

    std::size_t bytes() const { return colour.bytes() + share.bytes(); }
};

SpreadSky spreadSkyOf(const Selection& sky, const StepInput& source, int shrink) {
    // The sky's rim is tinged with the land, so it goes too, and the fill then fades out over as many pixels.
    constexpr int kRim = 2;
    Image pure = skyOverview(sky, source)->copy();
    cv::threshold(asMat(pure), asMat(pure), 0.9, 1, cv::THRESH_BINARY);
    cv::erode(asMat(pure), asMat(pure), cv::Mat(), {-1, -1}, kRim);
    const Image photo = source.whole(shrink)->copy(pure.bounds());
    SpreadSky spread{photo.copy(), pure.blank(1)};
    for (int radius = pure.bounds().size().longSide(); radius > kRim; radius /= 2) {
        // Each pass fades in with the amount of sky that it sees, or its square window would show.
        const Image wider = spread.colour.copy();
        averageInto(spread.colour, photo, pure, radius);
        cv::blur(asMat(pure), asMat(spread.share), {2 * radius + 1, 2 * radius + 1});
        if (radius == pure.bounds().size().longSide()) continue;
        spread.colour = computeImage(wider, 3, [&](int c, int x, int y) {
            return std::lerp(wider(c, x, y), spread.colour(c, x, y),
                             smoothStep(0, 0.3F, spread.share(0, x, y)));
        });
    }
    asMat(spread.share) = 1 - cv::max(2 * asMat(spread.share) - 1, 0);
    return spread;
}

}  // namespace

bool isSkyPaste(const Step& paste) {
    return paste.value("mode") == Value("sky");
}

Image withLandFilled(const Selection& sky, const StepInput& source, Rect region, int shrink) {
    const int small = source.size().shrinkToFit(kCoverageOverviewPixels);
    const auto spread =
        source.memoize(source.key().add(sky.hash()), [&] { return spreadSkyOf(sky, source, small); });
    const SharedImage photo = source.pixels(region, shrink);
    Image filled = enlargeImage(spread->colour, double(small) / shrink, region, photo->frame());
    const Image shares = enlargeImage(spread->share, double(small) / shrink, region, photo->frame());
    parallelRows(region.top, region.bottom, [&](int y) {
        for (int c = 0; c < 3; ++c)
            mixRows(photo->at(c, region.left, y), filled.row(c, y).data(), 1, shares.row(0, y).data(),
                    filled.row(c, y));
    });
    return filled;
}

Rgb gainsForLand(const Selection& oldSky, const StepInput& target, const Image& newSky, int shrink,
                 float share) {
    // Limits in stops. A blue sky means sunshine, which is warm, so the land cools less than it warms.
    // It brightens less than it darkens, to spare its highlights.
    constexpr float kMostDarkening = 1.5F, kMostBrightening = 0.4F, kMostWarming = 1, kMostCooling = 0.3F,
                    kMostGreening = 0.15F;
    const SharedImage weights = coverageOverview(oldSky, target, shrink);
    // Red, green and blue in stops. They are means of squares, as the bright parts of a sky give most light.
    const auto lightOf = [&](const Image& sky) {
        Rgb sums{1e-9F, 1e-9F, 1e-9F};
        for (int c = 0; c < 3; ++c) {
            for (int y = 0; y < weights->height(); ++y) {
                for (int x = 0; x < weights->width(); ++x)
                    sums[c] += (*weights)(0, x, y) * square(toLinear(within(sky(c, x, y), 0, 1)));
            }
            sums[c] = std::log2(sums[c]) / 2;
        }
        return sums;
    };
    const Rgb old = lightOf(*target.whole(shrink)), now = lightOf(newSky);
    const float red = now[0] - old[0], green = now[1] - old[1], blue = now[2] - old[2];
    const float tone = (red + 2 * green + blue) / 4;
    return gainsOf(share * softlyLimited(tone, tone > 0 ? kMostBrightening : kMostDarkening),
                   share * softlyLimited(red - blue, red > blue ? kMostWarming : kMostCooling),
                   share * softlyLimited(green - (red + blue) / 2, kMostGreening), target.photo().primaries);
}

void fitSky(Step& paste, const StepInput& target) {
    // The horizon is the lowest row of which this share is sky. The new sky is a little larger than needed.
    constexpr double kOpenShare = 0.7, kSpare = 1.04;
    const int small = target.size().shrinkToFit(kCoverageOverviewPixels);
    const Rect old = fromCv(cv::boundingRect(asMat(*skyOverview(paste.mask, target)) > 0.5)).enlarged(small);
    const Rect open = withSourceOf(paste, target, [&](const StepInput& source) {
        if (paste.selection("region").empty()) return source.size().rect();
        const cv::Mat sky = asMat(*skyOverview(paste.selection("region"), source)) > 0.5;
        cv::Rect box = cv::boundingRect(sky);
        int rows = box.height;
        while (rows > 0 && cv::countNonZero(sky.row(box.y + rows - 1)) < kOpenShare * box.width) --rows;
        if (rows > 0) box.height = rows;
        return fromCv(box).enlarged(source.size().shrinkToFit(kCoverageOverviewPixels)) &
               source.size().rect();
    });
    if (old.empty() || open.empty())
        throw Error(std::string("no sky is selected in ") + (old.empty() ? "this photo" : "the other photo"));
    const double scale =
        kSpare * std::max(double(old.width()) / open.width(), double(old.height()) / open.height());
    const int middle = (open.left + open.right) / 2;
    paste.setNearest("scale", std::ceil(1000 * scale) / 1000).set("angle", 0).set("corners", Points());
    paste.set("pivot-x", middle).set("pivot-y", open.bottom);
    paste.set("x", (old.left + old.right) / 2 - middle).set("y", old.bottom - open.bottom);
}

}  // namespace edgewise
