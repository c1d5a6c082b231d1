// Turns a rough mask into a matte: a colour model corrects the mask and gives a trimap, information-flow
// matting solves it, and a last pass widens the result so that recolouring leaves no rim.

#include "core/solve/objects/patch_matte.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/solve/matting/flows.h"
#include "core/solve/matting/unmixing.h"
#include "core/solve/objects/object_colours.h"

namespace edgewise {
namespace {

/// Shares of the long side: how far colour alone can extend the mask, and the width of the unknown band on
/// each side of its border.
constexpr float kExtensionShare = 0.04F, kBandShare = 0.007F;
/// The narrowest band, in pixels. No lens draws a narrower edge.
constexpr int kLeastBand = 3;

int bandWidthOf(const Image& photo) {
    return std::max(int(kBandShare * float(photo.bounds().size().longSide())), kLeastBand);
}

/// Combines the rough mask with the log odds of the colours inside and outside it, which drop a cord that a
/// stroke crossed and add a corner that it missed. Pixels near the resulting border, or in doubt, are
/// unknown.
Trimap trimapOfMask(const Image& rough, const Image& photo, const Primaries& primaries) {
    // The weight and the clamp of the log odds; the greatest trust of an unknown pixel; and the magnitude of
    // `score`, which runs from -1 to 1, above which a pixel is known.
    constexpr float kColourWeight = 0.5F, kOddsClamp = 6, kTrust = 0.02F, kKnownScore = 0.5F;
    const Rect region = rough.bounds();
    const Image outside = computeImage(rough, 1, [&](int, int x, int y) { return 1 - rough(0, x, y); });
    const Image odds = ColourClusters(objectFeatures(photo, primaries)).logOddsOf(rough, outside);
    cv::Mat1f distances;
    cv::distanceTransform(asMat(rough) <= 0.5, distances, cv::DIST_L2, cv::DIST_MASK_3);
    const Image score = computeImage(rough, 1, [&](int, int x, int y) {
        const float distance =
            distances(y - region.top, x - region.left) / (kExtensionShare * float(region.size().longSide()));
        return std::tanh(kColourWeight * within(odds(0, x, y), -kOddsClamp, kOddsClamp) + rough(0, x, y) -
                         outside(0, x, y) - 2 * square(distance));
    });
    Trimap trimap{
        computeImage(rough, 1, [&](int, int x, int y) { return float(score(0, x, y) > 0); }),
        computeImage(rough, 1, [&](int, int x, int y) { return kTrust * square(square(score(0, x, y))); })};
    const int width = 2 * bandWidthOf(photo) + 1;
    cv::Mat band;
    cv::morphologyEx(asMat(score) > 0, band, cv::MORPH_GRADIENT,
                     cv::getStructuringElement(cv::MORPH_ELLIPSE, {width, width}));
    asMat(trimap.trust).setTo(Trimap::kKnown, (band == 0) & (cv::abs(asMat(score)) > kKnownScore));
    return trimap;
}

/// The mean colour of the nearest pixels whose alpha is known to be `side`, which is 0 or 1.
Image coloursOfSide(const Image& photo, const Trimap& trimap, float side) {
    const Image weights = computeImage(photo, 1, [&](int, int x, int y) {
        return float(trimap.isKnown(x, y) && trimap.guess(0, x, y) == side);
    });
    Image colours = photo.copy();
    for (const int bands : {9, 3, 1}) averageInto(colours, photo, weights, bands * (bandWidthOf(photo) + 3));
    return colours;
}

/// Raises alpha to at least the pixel's projection onto the line from the background's colour to the
/// object's, where those differ clearly. A matte that is a little too tight hardly shows in a cut-out, but
/// leaves a rim of the old colour on a dyed object.
void widenOverRims(Image& alpha, const Image& photo, const Trimap& trimap) {
    // The correction fades in between these distances between the two colours.
    constexpr float kAlike = 0.2F, kClear = 0.45F;
    // How far off the line a mixture may lie, as a share of that distance.
    constexpr float kLineTolerance = 0.25F;
    // The correction also fades in as alpha, blurred with a sigma of kRimWidth pixels, rises from kBeyondRim
    // to kInRim. kProjectionGain stretches the projection about 0.5.
    constexpr float kRimWidth = 3, kBeyondRim = 0.02F, kInRim = 0.2F, kProjectionGain = 1.1F;
    const Image object = coloursOfSide(photo, trimap, 1), background = coloursOfSide(photo, trimap, 0);
    Image nearby = alpha.blank(1);
    cv::GaussianBlur(asMat(alpha), asMat(nearby), {}, kRimWidth);
    forEachPixel(photo.bounds(), [&](int x, int y) {
        if (trimap.isKnown(x, y)) return;
        cv::Vec3f axis, offset;
        for (int c = 0; c < 3; ++c) {
            axis[c] = object(c, x, y) - background(c, x, y);
            offset[c] = photo(c, x, y) - background(c, x, y);
        }
        const float separation = std::sqrt(axis.dot(axis)) + 1e-6F,
                    projection = offset.dot(axis) / square(separation);
        const float confidence = smoothStep(kAlike, kClear, separation) *
                                 smoothStep(kBeyondRim, kInRim, nearby(0, x, y)) *
                                 smoothStep(2 * kLineTolerance, kLineTolerance,
                                            float(cv::norm(offset - projection * axis)) / separation);
        float& share = alpha(0, x, y);
        share += confidence * (within(0.5F + (projection - 0.5F) * kProjectionGain, share, 1) - share);
    });
}

}  // namespace

Image objectAlpha(const Image& photo, const Primaries& primaries, const Image& rough,
                  const std::stop_token& stop) {
    const Trimap trimap = trimapOfMask(rough, photo, primaries);
    Image alpha = solveAlpha(photo, trimap, stop);
    widenOverRims(alpha, photo, trimap);
    return alpha;
}

}  // namespace edgewise
