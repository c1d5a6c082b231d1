// Colorize, version 1. It solves on one small copy, and its chroma is constant except near black and white.
// Version 2 solves each stroke at its own scale, and shades the colour by the surface's usual grey.

#include <opencv2/imgproc.hpp>

#include "core/colorize/fresh_paint.h"
#include "core/colorize/toning.h"
#include "core/edit/filter_parameters.h"
#include "core/edit/released.h"
#include "core/edit/stroke_layer.h"
#include "core/filter/guided_enlarge.h"
#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"
#include "core/retired/colorize1_spreading.h"
#include "core/solve/propagation/geodesic.h"

namespace edgewise {
namespace {

constexpr std::int64_t kSolvedPixels = 130'000;  // Few enough to solve several times a second.

/// How colourful a surface can look at this lightness, from 0 to 1. Colours are divided by it to be spread
/// and multiplied by it to be shown, so shadows and highlights keep their depth.
float shading(float grey) {
    constexpr float kAtBlack = 0.1F, kShadowWidth = 0.3F, kNoneAt = 1.02F, kHighlightWidth = 0.07F;
    return within(lesser(grey * (1 / kShadowWidth) + kAtBlack, (kNoneAt - grey) * (1 / kHighlightWidth)), 0,
                  1);
}

/// A paint's red and blue above its grey, divided by that grey's shading.
std::array<float, 2> tint1Of(const Rgb& paint) {
    constexpr float kLeastShading = 0.4F;  // A very dark stroke must not come out garish in the light.
    const float grey = greyOf(paint[0], paint[1], paint[2]), shade = greater(shading(grey), kLeastShading);
    return {within((paint[0] - grey) / shade, -1, 1), within((paint[2] - grey) / shade, -1, 1)};
}

/// Overwrites a row of `field`, as `solveColours` gives it, with the coloured photo.
void colour1Row(const std::array<const float*, 3>& photo, const RgbRows& field, float strength) {
    float* __restrict red = field[0].data();
    float* __restrict green = field[1].data();
    float* __restrict blue = field[2].data();
    const auto [oldRed, oldGreen, oldBlue] = photo;
#pragma GCC ivdep
    for (std::size_t x = 0, width = field[0].size(); x < width; ++x) {
        const float r = oldRed[x], g = oldGreen[x], b = oldBlue[x];
        const float grey = greyOf(r, g, b);
        const float share = within(blue[x], 0, 1);
        const float gain = strength * shading(grey) / greater(share, 1e-3F);
        const Rgb colour = colourFrom(grey, gain * red[x], gain * green[x]);
        red[x] = r + share * (colour[0] - r);
        green[x] = g + share * (colour[1] - g);
        blue[x] = b + share * (colour[2] - b);
    }
}

bool isMonochrome1(const Image& photo) {
    constexpr float kLargestStray = 0.035F;  // Noise and stains stray this far from the toning.
    constexpr double kMustAgree = 0.998;     // The share of the pixels that must stay within that.
    std::vector<float> strays = deviationsFromToning(photo);
    return percentile(strays, kMustAgree) < kLargestStray;
}

/// Colours that shading changes little: a lit and a shaded side of one object lie close together.
Image surfaceFeatures(const Image& photo, const Primaries& primaries) {
    constexpr float kLightnessWeight = 0.15F, kBlackLevel = 0.15F;
    const Image lab = oklabImage(photo, primaries);
    return computeImage(lab, 3, [&](int c, int x, int y) {
        return c == 0 ? kLightnessWeight * lab(0, x, y) : 0.5F + lab(c, x, y) / (lab(0, x, y) + kBlackLevel);
    });
}

/// On a monochrome photo, colour spreads until it has crossed too many edges. Once strokes lie all over the
/// photo the rest gets colour too, since grey patches would then look like mistakes.
Image reachOnMonochrome(const Image& grey, const Image& marked, float reach) {
    constexpr double kNearAStroke = 0.3;                         // Of the long side, at full reach.
    constexpr float kMuchIsNear = 0.5F, kAllIsNear = 0.7F;       // Of the photo's area.
    constexpr float kFreeTexture = 0.012F, kCostAcross = 0.12F;  // As in GeodesicCosts.
    constexpr float kFarthest = 0.14F, kReachStops = 6, kFadeFrom = 0.7F, kFadeTo = 1.3F;
    const auto side = float(grey.frame().longSide());
    cv::Mat1f gap;
    cv::distanceTransform(asMat(marked) == 0, gap, cv::DIST_L2, cv::DIST_MASK_3);
    const float floor =
        smoothStep(kMuchIsNear, kAllIsNear,
                   float(cv::countNonZero(gap < kNearAStroke * reach * side)) / float(gap.total()));
    if (floor == 1) return filledImage(grey.bounds(), grey.frame(), 1, 1);
    const Geodesic paths =
        geodesicFrom(marked, {.features = grey, .texture = kFreeTexture, .length = kCostAcross / side});
    const float limit = kFarthest * std::exp2(kReachStops * (reach - 0.5F));
    return computeImage(grey, 1, [&](int, int x, int y) {
        return greater(floor,
                       smoothStep(kFadeTo * limit, kFadeFrom * limit, paths.distance[y * grey.width() + x]));
    });
}

/// Returns the two tints times their share, then that share of the photo's own colour which they replace.
Image solveColours(const Step& step, const StepInput& input, const Image& photo, const Image& layer) {
    const Image preserved =
        computeImage(layer, 1, [&](int, int x, int y) { return float(isKeepMark(layer, x, y)); });
    const Image paint =
        computeImage(layer, 1, [&](int, int x, int y) { return layer(3, x, y) - preserved(0, x, y); });
    if (cv::countNonZero(asMat(paint)) == 0) return {};
    const Image tints = computeImage(layer, 2, [&](int c, int x, int y) {
        return tint1Of({layer(0, x, y), layer(1, x, y), layer(2, x, y)})[c];
    });
    const Image grey =
        computeImage(photo, 1, [&](int, int x, int y) { return within(greyAt(photo, x, y), 0, 1); });
    const bool whole = step.is("spread", "photo") || (step.is("spread", "auto") && isMonochrome1(photo));
    const float p = step.number("p");
    if (!whole) {
        const Image spread = spreadValues({paint, tints}, grey, p, input.stop());
        const Image object = growObject({paint, preserved, step.number("reach"), true},
                                        surfaceFeatures(photo, input.photo().primaries), input.stop());
        return computeImage(
            photo, 3, [&](int c, int x, int y) { return object(0, x, y) * (c < 2 ? spread(c, x, y) : 1); });
    }
    // Here a stroke that preserves the photo's colour competes like any other, with a share of 0.
    constexpr float kShareScale = 0.25F;  // It makes a difference in share count like one in colour.
    const Image marked = layer.copyChannels(3);
    const int channels = cv::countNonZero(asMat(preserved)) > 0 ? 3 : 2;
    const Image values = computeImage(layer, channels, [&](int c, int x, int y) {
        return paint(0, x, y) * (c < 2 ? tints(c, x, y) : kShareScale);
    });
    const Image spread = spreadValues({marked, values}, grey, p, input.stop());
    const Image reached = reachOnMonochrome(grey, marked, step.number("reach"));
    return computeImage(photo, 3, [&](int c, int x, int y) {
        return reached(0, x, y) * (c < 2           ? spread(c, x, y)
                                   : channels == 3 ? spread(2, x, y) / kShareScale
                                                   : 1);
    });
}

Operation analyseColorize1(const Step& step, const StepInput& input) {
    const Strokes& strokes = step.strokes("strokes");
    const Source& picture = step.file("stroke-picture");
    if (strokes.empty() && !picture) return {.kind = Operation::Kind::Global};
    const Hash solved = Step(step).set("strength", 1).values().hash();
    const auto field = input.memoize(input.key().add("colours").add(solved), [&] {
        const int shrink = input.size().shrinkToFit(kSolvedPixels);
        Image photo = input.whole(shrink)->copy();
        return CoarseField{
            solveColours(step, input, photo, paintStrokeLayer(picture, strokes, input, shrink)),
            std::move(photo), shrink};
    });
    if (!field->values) return {};
    const auto render = [field, strength = step.number("strength")](const StepInput& from, Rect region,
                                                                    int shrink) {
        const SharedImage photo = from.pixels(region, shrink);
        Image result = enlargeAlongEdges(*field, *photo, region, shrink, from.stop());
        parallelRows(region.top, region.bottom, [&](int y) {
            colour1Row(
                {photo->at(0, region.left, y), photo->at(1, region.left, y), photo->at(2, region.left, y)},
                rgbRows(result, y), strength);
        });
        return result;
    };
    return {.kind = Operation::Kind::Global, .render = render, .isSlow = true, .heldBytes = field->bytes()};
}

}  // namespace

StepType colorize1Step() {
    StepType type = releasedStep("colorize", 1);
    type.parameters.back().file.check = requireSameSize;
    type.addsColour = true;
    type.analyse = analyseColorize1;
    type.follow = [](const Operation& held, const Step& solved, const Step& now, const StepInput&) {
        return withFreshPaint(held, solved, now);
    };
    return type;
}

}  // namespace edgewise
