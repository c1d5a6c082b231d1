// The strokes in a painted-over copy are found by thresholding its difference from the photo. If the copy was
// saved with loss, the threshold rises with the noise and near edges and strokes, and only the middle of each
// stroke is used.

#include "core/edit/stroke_layer.h"

#include <opencv2/imgproc.hpp>

#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// A stroke that exceeds this in every channel is white, and preserves the photo's colour.
constexpr float kWhite = 0.97F;
/// Paint is darkened until its lowest channel is at most this, so that it is never taken for white.
constexpr float kPalestPaint = 0.95F;

/// A copy that is no JPEG counts as lossless if its median difference from the photo is below the first
/// value. Differences up to the second are then rounding, not paint. Both are in encoded values.
constexpr float kLosslessMedian = 0.25F / 255, kRoundingNoise = 1.5F / 255;
/// In a lossy copy, differences up to this many times the median are noise, within these two bounds.
constexpr float kMediansOfNoise = 4, kLeastLossyNoise = 0.02F, kMostLossyNoise = 0.1F;
/// The share of a nearby edge's contrast that ringing may amount to.
constexpr float kRingingShare = 0.3F;
/// A painted pixel's difference must exceed these shares of the largest difference right beside it, and of
/// the largest within reach of a JPEG block.
constexpr float kBesideShare = 0.5F, kInBlockShare = 0.27F;

/// A stroke's middle is what lies deeper inside it than this share of its half-width. The half-width counts
/// up to this many pixels.
constexpr float kCoreShare = 0.7F, kMostHalfWidth = 5;
/// A shrunk pixel is always marked if strokes cover more than this share of it.
constexpr float kMarkedShare = 0.3F;

/// Lowers `difference` near the photo's own edges, where compression causes ringing in lightness. Only a
/// change of colour counts in full there.
void discountRinging(Image& difference, const Image& copy, const Image& photo) {
    cv::Mat1f contrast;
    cv::morphologyEx(asMat(greyImage(photo)), contrast, cv::MORPH_GRADIENT, cv::Mat::ones(15, 15, CV_8U));
    forEachPixel(difference.bounds(), [&](int x, int y) {
        const auto gap = [&](int c) { return copy(c, x, y) - photo(c, x, y); };
        const float inColour = greater(std::abs(gap(0) - gap(1)), std::abs(gap(2) - gap(1)));
        difference(0, x, y) = greater(inColour, difference(0, x, y) - kRingingShare * contrast(y, x));
    });
}

/// Where a painted-over copy differs from the photo by more than saving it could explain.
Image paintedPixels(const Image& copy, const Image& photo, bool isJpeg) {
    Image difference = computeImage(copy, 1, [&](int, int x, int y) {
        const auto gap = [&](int c) { return std::abs(copy(c, x, y) - within(photo(c, x, y), 0, 1)); };
        return greater(gap(0), greater(gap(1), gap(2)));
    });
    std::vector<float> sample;
    for (int y = 0; y < difference.height(); y += 1 + difference.height() / 200) {
        sample.insert(sample.end(), difference.row(0, y).begin(), difference.row(0, y).end());
    }
    const bool lossless = !isJpeg && percentile(sample, 0.5) < kLosslessMedian;
    const float noise =
        lossless ? kRoundingNoise
                 : std::clamp(kMediansOfNoise * percentile(sample, 0.5), kLeastLossyNoise, kMostLossyNoise);

    if (!lossless) discountRinging(difference, copy, photo);

    // Ringing, smeared colour and soft brush edges are all much fainter than the stroke beside them.
    // JPEG's blocks of colour are 16 pixels wide.
    cv::Mat1f largestBeside, largestInBlock;
    cv::dilate(asMat(difference), largestBeside, cv::Mat::ones(lossless ? 3 : 7, lossless ? 3 : 7, CV_8U));
    cv::dilate(asMat(difference), largestInBlock, cv::Mat::ones(lossless ? 1 : 31, lossless ? 1 : 31, CV_8U));
    Image painted = computeImage(copy, 1, [&](int, int x, int y) {
        return float(difference(0, x, y) > std::max({noise, kBesideShare * largestBeside(y, x),
                                                     kInBlockShare * largestInBlock(y, x)}));
    });
    if (lossless) return painted;
    // Compression also fades a stroke's colour towards its edges, so only its middle is used.
    cv::Mat1f depth, deepest;
    cv::distanceTransform(asMat(painted) > 0, depth, cv::DIST_L2, cv::DIST_MASK_3);
    cv::dilate(depth, deepest, cv::Mat::ones(7, 7, CV_8U));
    return computeImage(copy, 1, [&](int, int x, int y) {
        return float(depth(y, x) > kCoreShare * lesser(deepest(y, x), kMostHalfWidth));
    });
}

}  // namespace

Image readStrokePicture(const Source& strokes, const StepInput& photo, int shrink) {
    requireSameSize(*strokes.file, photo.size());
    const Picture& picture = strokes->picture;
    Image colour = photo.open(strokes)->whole(1)->copy();
    convertPrimaries(colour, picture.primaries, photo.photo().primaries);
    Image marked =
        picture.alpha
            ? computeImage(colour, 1,
                           [&](int, int x, int y) { return float((*picture.alpha)(0, x, y) > 0.5F); })
            : paintedPixels(colour, *photo.original().whole(1), isJpeg(strokes->bytes));
    const Rect small = photo.size().shrunk(shrink).rect();
    colour = shrinkImage(colour, shrink, small, &marked);
    marked = shrinkImage(marked, shrink);
    const float leastShare =
        std::min(kMarkedShare, 0.5F / float(shrink));  // A line one pixel wide must survive.
    return computeImage(colour, 4, [&](int c, int x, int y) {
        return c < 3 ? colour(c, x, y) : float(marked(0, x, y) > leastShare);
    });
}

Rgb paintOf(const Stroke& stroke, const Primaries& primaries) {
    if (stroke.kind != Stroke::Kind::Paint) return {1, 1, 1};
    Rgb colour = convertPrimaries(stroke.rgb(), Primaries::srgb(), primaries);
    const float excess = std::max(std::ranges::min(colour) - kPalestPaint, 0.F);
    for (float& value : colour) value -= excess;
    return colour;
}

Image paintStrokeLayer(const Source& picture, const Strokes& strokes, const StepInput& input, int shrink) {
    const Size size = input.size().shrunk(shrink);
    const auto read = [&] { return readStrokePicture(picture, input, shrink); };
    Image layer =
        picture ? input.memoize(input.original().key().add("strokes").add(picture.hash()).add(shrink), read)
                      ->copy()
                : filledImage(size.rect(), size, 4, 0);
    for (const SharedStroke& stroke : strokes) {
        if (stroke->kind == Stroke::Kind::Barrier) continue;
        const Rgb colour = paintOf(*stroke, input.photo().primaries);
        const Image coverage = strokeCoverage(*stroke, size.rect(), size, shrink);
        forEachPixel(coverage.bounds(), [&](int x, int y) {
            if (coverage(0, x, y) < 0.5F) return;
            for (int c = 0; c < 3; ++c) layer(c, x, y) = colour[c];
            layer(3, x, y) = float(stroke->kind != Stroke::Kind::Erase);
        });
    }
    return layer;
}

bool isKeepMark(const Image& layer, int x, int y) {
    return layer(3, x, y) > 0 && std::min({layer(0, x, y), layer(1, x, y), layer(2, x, y)}) > kWhite;
}

}  // namespace edgewise
