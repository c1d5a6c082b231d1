// The model's outline is a prior, in units of log odds. The colours on each side of it add their own odds,
// and where the sum is in doubt, alpha is solved by matting. The model's logits rise steeply across a clean
// edge and slowly across hair, so their slope says how far the colours may overrule it. Their size alone does
// not: it is often small all over a face.

#include "core/solve/matting/outline_matte.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/solve/matting/flows.h"
#include "core/solve/objects/object_colours.h"

namespace edgewise {
namespace {

// The weights were tuned by the error against true mattes, and against outlines that people drew.

/// How far the outline is believed.
struct Belief {
    /// The prior's log odds for each logit, and for each cell of distance inside and outside.
    float perLogit, perCellInside, perCellOutside;
    float knownFrom;      ///< A pixel is known if its log odds exceed this.
    float trust;          ///< The trimap's trust at those odds.
    float mostLogit = 6;  ///< Logits count up to this size.
    int rounds = 1;       ///< How often the colours are sampled, each time by the last odds.
    /// The log odds by which the outline is too generous, as the model's is to the land along a skyline.
    float excess = 0;
};

/// A sky's colours are nearly even, so they tell its gaps and edges better than the model does.
constexpr Belief kBeliefInBackdrop{0.3F, 0.15F, 0.4F, 1.1F, 0.04F, 13, 2, 2};
/// The model draws one line around a bush. Less is taken off it, as its ground is not as even as a sky.
constexpr Belief kBeliefInOpenwork{0.3F, 0.15F, 0.4F, 1.1F, 0.04F, 6, 3, 1};
/// The weight and the limit of the colours' log odds, and the prior from which a pixel counts in full as a
/// sample.
constexpr float kColourWeight = 0.5F, kMostColourOdds = 8, kSureSample = 4;

Belief beliefIn(const cv::Mat1f& logits) {
    // The usual rise of the logits over the three cells across an outline.
    constexpr float kUsualRise = 5;
    cv::Mat1f highest, lowest;
    cv::dilate(logits, highest, cv::Mat());
    cv::erode(logits, lowest, cv::Mat());
    const float steepness =
        within(float(cv::mean(highest - lowest, (highest > 0) & (lowest <= 0))[0]) / kUsualRise, 0.4F, 2);
    const float firmness = std::pow(steepness, 2.5F);
    return {.perLogit = 0.85F * steepness,
            .perCellInside = 0.23F * firmness,
            .perCellOutside = 0.35F * firmness + 0.02F,
            .knownFrom = 1.2F * std::pow(steepness, -0.7F),
            .trust = 0.3F * lesser(square(square(steepness)), 1)};
}

/// A value for each of the outline's cells, enlarged to the photo's pixels.
Image onPixels(const CoarseOutline& outline, const cv::Mat1f& cells, const Image& photo, int shrink) {
    Image values = photo.blank(1);
    CoarseOutline{outline.view, cells}
        .seenIn(photo.bounds().enlarged(shrink), photo.bounds().size())
        .logits.copyTo(asMat(values));
    return values;
}

/// The model draws a firm line through the middle of fur, so there a band on both sides is left to the
/// matting.
void openFur(Trimap& trimap, const CoarseOutline& outline, const cv::Mat1f& fuzz, int shrink) {
    constexpr float kFurWidth = 4.5F, kFurTrust = 0.004F;  // The width is on each side, in cells.
    cv::Mat1f inside, outside;
    cv::distanceTransform(outline.logits > 0, inside, cv::DIST_L2, cv::DIST_MASK_5);
    cv::distanceTransform(outline.logits <= 0, outside, cv::DIST_L2, cv::DIST_MASK_5);
    const Image band =
        onPixels(outline, cv::Mat1f(kFurWidth * fuzz - inside - outside), trimap.trust, shrink);
    asMat(trimap.trust).setTo(kFurTrust, asMat(band) > 0);
}

Image priorOf(const CoarseOutline& outline, const Belief& belief, const Image& photo, int shrink) {
    cv::Mat1f inside, outside;
    cv::distanceTransform(outline.logits > 0, inside, cv::DIST_L2, cv::DIST_MASK_5);
    cv::distanceTransform(outline.logits <= 0, outside, cv::DIST_L2, cv::DIST_MASK_5);
    cv::Mat1f odds(belief.perLogit * cv::min(cv::max(outline.logits, -belief.mostLogit), belief.mostLogit) +
                   belief.perCellInside * inside - belief.perCellOutside * outside);
    constexpr float kExcessDepth = 4;  // In cells.
    cv::subtract(odds, belief.excess * cv::max(1 - inside / kExcessDepth, 0), odds, inside > 0);
    return onPixels(outline, odds, photo, shrink);
}

Trimap trimapOfPrior(const Image& prior, const Belief& belief, const Image& photo,
                     const Primaries& primaries) {
    const ColourClusters clusters(objectFeatures(photo, primaries));
    Image odds = prior.copy();
    for (int round = 0; round < belief.rounds; ++round) {
        const auto samplesOf = [&](float sign) {
            return computeImage(
                odds, 1, [&](int, int x, int y) { return smoothStep(0, kSureSample, sign * odds(0, x, y)); });
        };
        const Image colours = clusters.logOddsOf(samplesOf(1), samplesOf(-1));
        forEachPixel(odds.bounds(), [&](int x, int y) {
            odds(0, x, y) =
                prior(0, x, y) + kColourWeight * within(colours(0, x, y), -kMostColourOdds, kMostColourOdds);
        });
    }
    // A speck of the other side's colour is texture: neither a gap nor a strand.
    constexpr double kLeastCompany =
        0.19 * 255;  // The share of the 5 x 5 pixels around that are on its side.
    cv::Mat company, border;
    cv::boxFilter(asMat(odds) > 0, company, -1, {5, 5});
    asMat(prior).copyTo(asMat(odds), ((asMat(odds) > 0) & (company < kLeastCompany)) |
                                         ((asMat(odds) <= 0) & (company > 255 - kLeastCompany)));
    cv::morphologyEx(asMat(odds) > 0, border, cv::MORPH_GRADIENT,
                     cv::getStructuringElement(cv::MORPH_ELLIPSE, {3, 3}));

    Trimap trimap{computeImage(odds, 1, [&](int, int x, int y) { return float(odds(0, x, y) > 0); }),
                  computeImage(odds, 1, [&](int, int x, int y) {
                      return belief.trust * lesser(square(odds(0, x, y) / belief.knownFrom), 1);
                  })};
    asMat(trimap.trust)
        .setTo(Trimap::kKnown,
               (cv::abs(asMat(odds)) > belief.knownFrom) & (asMat(odds).mul(asMat(prior)) > 0) & ~border);
    return trimap;
}

/// A grey stone in a wall can match a grey sky, but a gap is larger.
void fillPinholes(Image& alpha) {
    constexpr int kMostPixels = 12;
    cv::Mat1i labels, pieces;
    cv::Mat centres;
    cv::connectedComponentsWithStats(asMat(alpha) < 0.9, labels, pieces, centres);
    asMat(alpha).forEach([&](float& value, const int* at) {
        if (const int label = labels(at[0], at[1]);
            label > 0 && pieces(label, cv::CC_STAT_AREA) <= kMostPixels)
            value = 1;
    });
}

}  // namespace

Image alphaOfOutline(const CoarseOutline& outline, const cv::Mat1f& fuzz, Outlined thing, const Image& photo,
                     const Primaries& primaries, int shrink, const std::stop_token& stop) {
    const bool isBeforeBackdrop = thing == Outlined::BeforeBackdrop;
    const Belief belief = isBeforeBackdrop              ? kBeliefInBackdrop
                          : thing == Outlined::Openwork ? kBeliefInOpenwork
                                                        : beliefIn(outline.logits);
    Trimap trimap = trimapOfPrior(priorOf(outline, belief, photo, shrink), belief, photo, primaries);
    if (!isBeforeBackdrop) openFur(trimap, outline, fuzz, shrink);
    Image alpha = solveAlpha(photo, trimap, stop);
    if (isBeforeBackdrop) fillPinholes(alpha);
    return alpha;
}

}  // namespace edgewise
