#include "core/solve/objects/patch_matte.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/solve/matting/flows.h"
#include "core/solve/matting/unmixing.h"
#include "core/solve/objects/object_colours.h"

namespace edgewise {
namespace {

/// Shares of the long side: how far colours can add to the patch, and the band on each side of its border.
constexpr float kNearby = 0.04F, kBand = 0.007F;
constexpr int kLeastBand = 3;  // Pixels. No lens draws a narrower edge.

int bandIn(const Image& photo) {
    return std::max(int(kBand * float(photo.bounds().size().longSide())), kLeastBand);
}

/// The rough patch is only a hint, and so are the colours on each side of its border. They find the cord that
/// a stroke crossed, and the corner that it missed. What is near a border after that, or in doubt, is
/// unknown.
Trimap trimapOfPatch(const Image& won, const Image& photo, const Primaries& primaries) {
    constexpr float kColourWeight = 0.5F, kSurestOdds = 6, kTrust = 0.02F, kSure = 0.5F;
    const Rect region = won.bounds();
    const Image lost = computeImage(won, 1, [&](int, int x, int y) { return 1 - won(0, x, y); });
    const Image odds = ColourKinds(objectFeatures(photo, primaries)).oddsOf(won, lost);
    cv::Mat1f away;
    cv::distanceTransform(asMat(won) <= 0.5, away, cv::DIST_L2, cv::DIST_MASK_3);
    const Image lean = computeImage(won, 1, [&](int, int x, int y) {
        const float far = away(y - region.top, x - region.left) / (kNearby * float(region.size().longSide()));
        return std::tanh(kColourWeight * within(odds(0, x, y), -kSurestOdds, kSurestOdds) + won(0, x, y) -
                         lost(0, x, y) - 2 * square(far));
    });
    Trimap trimap{
        computeImage(won, 1, [&](int, int x, int y) { return float(lean(0, x, y) > 0); }),
        computeImage(won, 1, [&](int, int x, int y) { return kTrust * square(square(lean(0, x, y))); })};
    const int width = 2 * bandIn(photo) + 1;
    cv::Mat band;
    cv::morphologyEx(asMat(lean) > 0, band, cv::MORPH_GRADIENT,
                     cv::getStructuringElement(cv::MORPH_ELLIPSE, {width, width}));
    asMat(trimap.trust).setTo(Trimap::kKnown, (band == 0) & (cv::abs(asMat(lean)) > kSure));
    return trimap;
}

/// The mean colour of the nearest pixels that are known to be on one side.
Image coloursOfSide(const Image& photo, const Trimap& trimap, float side) {
    const Image weights = computeImage(photo, 1, [&](int, int x, int y) {
        return float(trimap.isKnown(x, y) && trimap.guess(0, x, y) == side);
    });
    Image colours = photo.copy();
    for (const int bands : {9, 3, 1}) averageInto(colours, photo, weights, bands * (bandIn(photo) + 3));
    return colours;
}

/// A matte that is a little too tight hardly shows in a cut-out, but leaves a rim of the old colour on a dyed
/// object. So where the two sides differ clearly, alpha is at least a pixel's place between their colours.
void takeOutRims(Image& alpha, const Image& photo, const Trimap& trimap) {
    constexpr float kAlike = 0.2F, kClear = 0.45F;  // Distances between the two.
    constexpr float kBetween = 0.25F;  // Of that distance: how far off the line a mixture may lie.
    constexpr float kRimWidth = 3, kBeyondRim = 0.02F, kInRim = 0.2F, kStretch = 1.1F;
    const Image object = coloursOfSide(photo, trimap, 1), rest = coloursOfSide(photo, trimap, 0);
    Image nearby = alpha.blank(1);
    cv::GaussianBlur(asMat(alpha), asMat(nearby), {}, kRimWidth);
    forEachPixel(photo.bounds(), [&](int x, int y) {
        if (trimap.isKnown(x, y)) return;
        cv::Vec3f across, own;
        for (int c = 0; c < 3; ++c) {
            across[c] = object(c, x, y) - rest(c, x, y);
            own[c] = photo(c, x, y) - rest(c, x, y);
        }
        const float apart = std::sqrt(across.dot(across)) + 1e-6F, place = own.dot(across) / square(apart);
        const float belief =
            smoothStep(kAlike, kClear, apart) * smoothStep(kBeyondRim, kInRim, nearby(0, x, y)) *
            smoothStep(2 * kBetween, kBetween, float(cv::norm(own - place * across)) / apart);
        float& share = alpha(0, x, y);
        share += belief * (within(0.5F + (place - 0.5F) * kStretch, share, 1) - share);
    });
}

}  // namespace

Image patchAlpha(const Image& photo, const Primaries& primaries, const Image& won,
                 const std::stop_token& stop) {
    const Trimap trimap = trimapOfPatch(won, photo, primaries);
    Image alpha = solveAlpha(photo, trimap, stop);
    takeOutRims(alpha, photo, trimap);
    return alpha;
}

}  // namespace edgewise
