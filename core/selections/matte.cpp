// The matte shape (Hair in the window): finds the true coverage of hair, fur or twigs along the outline of
// the parts before it. It builds a soft trimap from those parts, solves alpha on a shrunk copy, and evaluates
// that at the rendered scale.
//
// Alpha is unknown under the strokes. The parameter "also" adds a band all round the outline, or wherever the
// coverage so far is grey.

#include "core/selections/matte.h"

#include <opencv2/imgproc.hpp>

#include "core/edit/coverage.h"
#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/solve/objects/object_colours.h"

namespace edgewise {
namespace {

/// The solve is shrunk until it has at most this many unknown pixels. Finer strands come back on enlarging.
constexpr std::int64_t kSolvedPixels = 50'000;
/// The limit on all pixels of the solve, known ones included.
constexpr std::int64_t kMostPixels = 2'000'000;
/// A render at this shrink or more is a draft, whose solve is this many times coarser too.
constexpr int kDraftShrink = 3;
/// The share of a stroke's radius over which it fades. A strand that runs on fades out there.
constexpr double kStrokeFeather = 0.3;
constexpr float kKnownWithin = 0.04F;  // A coverage as near as this to 0 or 1 is known.

/// The width of the band on each side of the outline, as a share of the square root of the subject's area, or
/// of the background's if that is smaller.
constexpr double kBandShare = 0.05;
/// The trimap's confidence on the outline, and what is added to that at the band's far edges.
constexpr float kConfidenceAtOutline = 0.03F, kConfidenceAtBandEdge = 0.05F;

/// The weight of a pixel under a stroke in the colour histograms of the background and of the foreground;
/// other pixels have 1. The first is tiny because the strands lie outside the outline.
constexpr std::array kPaintedWeights{1e-4F, 0.02F};
/// The weight of the colours' log odds in a pixel's score, to which the outline adds from -1 to 1.
constexpr float kOddsWeight = 0.4F;
/// From `kInteriorDepth` pixels of the solve inside the outline, the score gains `kInteriorBias` and the
/// confidence `kInteriorConfidence`.
constexpr float kInteriorDepth = 12, kInteriorBias = 1.5F, kInteriorConfidence = 0.1F;

/// A wide band holds colours that neither side has, and colours of one side that the other has far away. So
/// what is near counts for more here than in a narrow one.
constexpr FlowWeights kWideBandWeights{.laplacian = 3,
                                       .sampling = 0.08F,
                                       .purityBonus = 4,
                                       .samplingDistance = 0.1F,
                                       .prior = 5,
                                       .position = 0.042F,
                                       .contrast = 1.1F};

bool isNearlyKnown(float coverage) {
    return coverage < kKnownWithin || coverage > 1 - kKnownWithin;
}

/// The strokes' coverage, from 0 to 1, with erasing strokes taken away in their order.
Image markedByStrokes(const SelectionPart& part, Rect region, Size frame, int shrink) {
    Image marked = filledImage(region, frame, 1, 0);
    for (const SharedStroke& stroke : part.strokes("strokes")) {
        const Image coverage = strokeCoverage(*stroke, region, frame, shrink, kStrokeFeather);
        const float wanted = stroke->kind == Stroke::Kind::Erase ? 0 : 1;
        forEachPixel(coverage.bounds(), [&](int x, int y) {
            marked(0, x, y) += coverage(0, x, y) * (wanted - marked(0, x, y));
        });
    }
    return marked;
}

/// Lowers the trimap's confidence within `width` pixels of the outline. The outline still counts there, the
/// more the further from it, so the colours must be clear for a strand to reach far.
void openBand(Trimap& trimap, float width) {
    const cv::Mat inside = asMat(trimap.guess) > 0.5;
    cv::Mat1f in, out;
    cv::distanceTransform(inside, in, cv::DIST_L2, cv::DIST_MASK_5);
    cv::distanceTransform(~inside, out, cv::DIST_L2, cv::DIST_MASK_5);
    const Rect bounds = trimap.guess.bounds();
    forEachPixel(bounds, [&](int x, int y) {
        const cv::Point at(x - bounds.left, y - bounds.top);
        const float relativeDistance = (in(at) + out(at)) / width;
        if (relativeDistance < 1)
            trimap.trust(0, x, y) =
                lesser(trimap.trust(0, x, y),
                       kConfidenceAtOutline + kConfidenceAtBandEdge * square(relativeDistance));
    });
}

/// Sets the trimap under the strokes, where the outline is only a hint. The colours on each side of it, near
/// and far, are another: they find the sky again beyond a tree.
void guessUnderStrokes(Trimap& trimap, const Image& marked, const Image& photo, const Primaries& primaries) {
    const auto weightsOfSide = [&](float guess) {
        return computeImage(marked, 1, [&](int, int x, int y) {
            return (1 - std::abs(trimap.guess(0, x, y) - guess)) *
                   (marked(0, x, y) > 0 ? kPaintedWeights[int(guess)] : 1);
        });
    };
    const Image odds =
        ColourClusters(objectFeatures(photo, primaries)).logOddsOf(weightsOfSide(1), weightsOfSide(0));
    // A glint well inside the subject may look like the sky behind it, and must not become a hole.
    cv::Mat1f depth;
    cv::distanceTransform(asMat(trimap.guess) > 0.5, depth, cv::DIST_L2, cv::DIST_MASK_3);
    const Rect bounds = marked.bounds();
    forEachPixel(bounds, [&](int x, int y) {
        if (marked(0, x, y) == 0) return;
        const float inside = smoothStep(0, kInteriorDepth, depth(y - bounds.top, x - bounds.left));
        const float score =
            std::tanh(kOddsWeight * odds(0, x, y) + 2 * trimap.guess(0, x, y) - 1 + kInteriorBias * inside);
        trimap.guess(0, x, y) = float(score > 0);
        trimap.trust(0, x, y) = (kConfidenceAtOutline + kInteriorConfidence * inside) * square(square(score));
    });
}

struct SolvedMatte {
    Matte matte;
    DefocusedEdge defocused;

    std::size_t bytes() const { return matte.bytes() + defocused.bytes(); }
};

/// Solves the matte of one part. `before` holds the parts before it, whose outline is refined.
struct MatteRefiner {
    const MatteMethod& method;
    const SelectionPart& part;
    const Selection& before;
    const StepInput& photo;

    /// The trimap for a region of the shrunk photo. `band` is the band's width in source pixels, or 0 for
    /// none.
    Trimap trimapIn(Rect region, int shrink, double band) const {
        Trimap trimap{renderCoverage(before, photo, region, shrink)};
        const Image marked = markedByStrokes(part, region, trimap.guess.frame(), shrink);
        const bool greyIsUnknown = part.is("also", "grey");
        trimap.trust = computeImage(marked, 1, [&](int, int x, int y) {
            const float guess = trimap.guess(0, x, y);
            if (marked(0, x, y) > 0) return 0.F;
            return isNearlyKnown(guess) ? Trimap::kKnown : greyIsUnknown ? 0 : 1.F;
        });
        if (band > 0) openBand(trimap, float(std::max(band / shrink, 3.)));
        forEachPixel(region, [&](int x, int y) {
            if (trimap.isKnown(x, y)) trimap.guess(0, x, y) = std::round(trimap.guess(0, x, y));
        });
        return trimap;
    }

    /// Finds the unknown area on an overview, chooses a scale that suits its size, and solves there.
    SolvedMatte solve(bool isDraft) const {
        const int overviewShrink = photo.size().shrinkToFit(kCoverageOverviewPixels);
        const Rect all = photo.size().shrunk(overviewShrink).rect();
        const double selected = cv::sum(asMat(*coverageOverview(before, photo, overviewShrink)))[0];
        const double band = part.is("also", "outline")
                                ? 1 + kBandShare * overviewShrink *
                                          std::sqrt(std::clamp(double(all.area()) - selected, 0., selected))
                                : 0;
        const Trimap overview = trimapIn(all, overviewShrink, band);
        const cv::Mat unknownMask = asMat(overview.trust) < (part.is("also", "nothing") ? 1 : Trimap::kKnown);
        const Rect box = fromCv(cv::boundingRect(unknownMask));
        if (box.empty()) return {};
        const Rect around =
            box.grown(4 + box.size().longSide() / 8).enlarged(overviewShrink) & photo.size().rect();
        const int unknownCount = cv::countNonZero(
            asMat(overview.trust)(placeIn(overview.trust, around.shrunk(overviewShrink))) < Trimap::kKnown);
        const int exactShrink =
            std::max(around.size().shrinkToFit(kMostPixels),
                     Size{unknownCount * overviewShrink, overviewShrink}.shrinkToFit(kSolvedPixels));
        const int shrink = isDraft ? kDraftShrink * exactShrink : exactShrink;
        const Rect region = around.shrunk(shrink);
        const Image small = photo.pixels(region, shrink)->copy(region);
        Trimap trimap = trimapIn(region, shrink, band);
        if (!part.strokes("strokes").empty())
            guessUnderStrokes(trimap, markedByStrokes(part, region, small.frame(), shrink), small,
                              photo.photo().primaries);
        SolvedMatte solved{{small, solveAlpha(small, trimap, photo.stop(), method.weights), shrink}};
        const int fine = around.size().shrinkToFit(DefocusedEdge::kMostPixels);
        if (method.matchesDefocus)
            solved.defocused = defocusOf(solved.matte, photo, isDraft ? kDraftShrink * fine : fine);
        return solved;
    }
};

}  // namespace

DefocusedEdge defocusOf(const Matte& matte, const StepInput& photo, int shrink) {
    const Rect region = matte.boundsAt(photo.size(), shrink);
    const SharedImage pixels = photo.pixels(region, shrink);
    return {matte.alphaIn(region, *pixels, shrink), *pixels, shrink};
}

void refineByMatte(const MatteMethod& method, Image& total, const SelectionPart& part,
                   const Selection& before, const StepInput& photo, int shrink) {
    const bool isDraft = shrink >= kDraftShrink;
    const auto solved = photo.memoize(photo.key().add(part.hash()).add(before.hash()).add(isDraft), [&] {
        return MatteRefiner{method, part, before, photo}.solve(isDraft);
    });
    const Rect region = solved->matte.boundsAt(photo.size(), shrink) & total.bounds();
    if (region.empty()) return;
    Image alpha = solved->matte.alphaIn(region, *photo.pixels(region, shrink), shrink);
    solved->defocused.soften(alpha, shrink);
    // An outline is only a hint, but a trimap's black and white are not to be softened.
    if (method.matchesDefocus && part.is("also", "grey") && part.strokes("strokes").empty()) {
        return forEachPixel(region, [&](int x, int y) {
            float& guess = total(0, x, y);
            guess = isNearlyKnown(guess) ? std::round(guess) : alpha(0, x, y);
        });
    }
    if (!part.is("also", "nothing")) return total.paste(alpha);
    const Image marked = markedByStrokes(part, region, total.frame(), shrink);
    forEachPixel(region, [&](int x, int y) {
        total(0, x, y) = std::lerp(total(0, x, y), alpha(0, x, y), marked(0, x, y));
    });
}

ShapeType matteShape() {
    return {.key = "matte",
            .version = 2,
            .parameters = {{.key = "also",
                            .kind = Parameter::Kind::Choice,
                            .choices = {{"nothing"}, {"outline"}, {"grey"}}},
                           {.key = "strokes", .kind = Parameter::Kind::Drawing}},
            .joins = false,
            .edge = ShapeType::Edge::Matte,
            .refine = [](Image& total, const SelectionPart& part, const Selection& before,
                         const StepInput& photo, int shrink) {
                refineByMatte({kWideBandWeights, true}, total, part, before, photo, shrink);
            }};
}

}  // namespace edgewise
