// Finds the true coverage of hair, fur or twigs along the outline of the parts before it: under its strokes,
// where a trimap is grey, or all round.

#include "core/solve/matting/matte.h"

#include <opencv2/imgproc.hpp>

#include "core/edit/coverage.h"
#include "core/edit/shape.h"
#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/solve/matting/flows.h"
#include "core/solve/objects/object_colours.h"

namespace edgewise {
namespace {

constexpr std::int64_t kSolvedPixels = 50'000;  // Unknown ones. Finer strands come back on enlarging.
constexpr std::int64_t kMostPixels = 2'000'000;
constexpr int kDraftShrink = 3;   // From here on, the solve is this much coarser too.
constexpr double kSoftRim = 0.3;  // Of a stroke's radius. A strand that runs on fades out there.
constexpr float kPure = 0.04F;    // A coverage as near as this to 0 or 1 is known.

/// The band on each side of an outline, beside the root of the subject's area.
constexpr double kBandShare = 0.05;
constexpr float kTrustAtOutline = 0.03F, kTrustAtBandsEnd = 0.05F;  // The second adds to the first.

/// Of a pixel under a stroke, when the colours outside and inside are counted. The strands are outside.
constexpr std::array kPaintedWeights{1e-4F, 0.02F};
constexpr float kOddsWeight = 0.4F;  // Of those colours, where the outline has 1.
/// From this many pixels of the solve inside the outline, it weighs and pulls so much more.
constexpr float kSolidDepth = 12, kSolidLean = 1.5F, kSolidTrust = 0.1F;

Image markedByStrokes(const SelectionPart& part, Rect region, Size frame, int shrink) {
    Image marked = filledImage(region, frame, 1, 0);
    for (const SharedStroke& stroke : part.strokes("strokes")) {
        const Image own = strokeCoverage(*stroke, region, frame, shrink, kSoftRim);
        const float wanted = stroke->kind == Stroke::Kind::Erase ? 0 : 1;
        forEachPixel(own.bounds(),
                     [&](int x, int y) { marked(0, x, y) += own(0, x, y) * (wanted - marked(0, x, y)); });
    }
    return marked;
}

/// Opens a band along the outline. The outline still counts there, the more the further from it, so the
/// colours must be clear for a strand to reach far.
void openBand(Trimap& trimap, float width) {
    const cv::Mat inside = asMat(trimap.guess) > 0.5;
    cv::Mat1f in, out;
    cv::distanceTransform(inside, in, cv::DIST_L2, cv::DIST_MASK_5);
    cv::distanceTransform(~inside, out, cv::DIST_L2, cv::DIST_MASK_5);
    const Rect bounds = trimap.guess.bounds();
    forEachPixel(bounds, [&](int x, int y) {
        const cv::Point at(x - bounds.left, y - bounds.top);
        const float away = (in(at) + out(at)) / width;
        if (away < 1)
            trimap.trust(0, x, y) =
                lesser(trimap.trust(0, x, y), kTrustAtOutline + kTrustAtBandsEnd * square(away));
    });
}

/// Under a stroke the outline is only a hint. So are the colours on each side of it, near and far: they find
/// the sky again beyond a tree.
void guessUnderStrokes(Trimap& trimap, const Image& marked, const Image& photo, const Primaries& primaries) {
    const auto side = [&](float guess) {
        return computeImage(marked, 1, [&](int, int x, int y) {
            return (1 - std::abs(trimap.guess(0, x, y) - guess)) *
                   (marked(0, x, y) > 0 ? kPaintedWeights[int(guess)] : 1);
        });
    };
    const Image odds = ColourKinds(objectFeatures(photo, primaries)).oddsOf(side(1), side(0));
    // A glint well inside the subject may look like the sky behind it, and must not become a hole.
    cv::Mat1f depth;
    cv::distanceTransform(asMat(trimap.guess) > 0.5, depth, cv::DIST_L2, cv::DIST_MASK_3);
    const Rect bounds = marked.bounds();
    forEachPixel(bounds, [&](int x, int y) {
        if (marked(0, x, y) == 0) return;
        const float inside = smoothStep(0, kSolidDepth, depth(y - bounds.top, x - bounds.left));
        const float lean =
            std::tanh(kOddsWeight * odds(0, x, y) + 2 * trimap.guess(0, x, y) - 1 + kSolidLean * inside);
        trimap.guess(0, x, y) = float(lean > 0);
        trimap.trust(0, x, y) = (kTrustAtOutline + kSolidTrust * inside) * square(square(lean));
    });
}

struct Refining {
    const SelectionPart& part;
    const Selection& before;
    const StepInput& photo;

    /// `band` is in source pixels.
    Trimap trimapIn(Rect region, int shrink, double band) const {
        Trimap trimap{renderCoverage(before, photo, region, shrink)};
        const Image marked = markedByStrokes(part, region, trimap.guess.frame(), shrink);
        const bool greyIsUnknown = part.is("also", "grey");
        trimap.trust = computeImage(marked, 1, [&](int, int x, int y) {
            const float guess = trimap.guess(0, x, y);
            if (marked(0, x, y) > 0) return 0.F;
            return guess < kPure || guess > 1 - kPure ? Trimap::kKnown : greyIsUnknown ? 0 : 1.F;
        });
        if (band > 0) openBand(trimap, float(std::max(band / shrink, 3.)));
        forEachPixel(region, [&](int x, int y) {
            if (trimap.isKnown(x, y)) trimap.guess(0, x, y) = std::round(trimap.guess(0, x, y));
        });
        return trimap;
    }

    Matte solve(bool isDraft) const {
        const int far = photo.size().shrinkToFit(kCoverageOverviewPixels);
        const Rect all = photo.size().shrunk(far).rect();
        const double selected = cv::sum(asMat(*coverageOverview(before, photo, far)))[0];
        const double band =
            part.is("also", "outline")
                ? 1 + kBandShare * far * std::sqrt(std::clamp(double(all.area()) - selected, 0., selected))
                : 0;
        const Trimap plan = trimapIn(all, far, band);
        const cv::Mat open = asMat(plan.trust) < (part.is("also", "nothing") ? 1 : Trimap::kKnown);
        const Rect box = fromCv(cv::boundingRect(open));
        if (box.empty()) return {};
        const Rect around = box.grown(4 + box.size().longSide() / 8).enlarged(far) & photo.size().rect();
        const int unknown =
            cv::countNonZero(asMat(plan.trust)(placeIn(plan.trust, around.shrunk(far))) < Trimap::kKnown);
        const int fine = std::max(around.size().shrinkToFit(kMostPixels),
                                  Size{unknown * far, far}.shrinkToFit(kSolvedPixels));
        const int shrink = isDraft ? kDraftShrink * fine : fine;
        const Rect region = around.shrunk(shrink);
        const Image small = photo.pixels(region, shrink)->copy(region);
        Trimap trimap = trimapIn(region, shrink, band);
        if (!part.strokes("strokes").empty())
            guessUnderStrokes(trimap, markedByStrokes(part, region, small.frame(), shrink), small,
                              photo.photo().primaries);
        return {small, solveAlpha(small, trimap, photo.stop()), shrink};
    }
};

void refineByMatte(Image& total, const SelectionPart& part, const Selection& before, const StepInput& photo,
                   int shrink) {
    const bool isDraft = shrink >= kDraftShrink;
    const auto matte = photo.memoize(photo.key().add(part.hash()).add(before.hash()).add(isDraft), [&] {
        return Refining{part, before, photo}.solve(isDraft);
    });
    const Rect region = matte->boundsAt(photo.size(), shrink) & total.bounds();
    if (region.empty()) return;
    const Image alpha = matte->alphaIn(region, *photo.pixels(region, shrink), shrink);
    if (!part.is("also", "nothing")) return total.paste(alpha);
    const Image marked = markedByStrokes(part, region, total.frame(), shrink);
    forEachPixel(region, [&](int x, int y) {
        total(0, x, y) = std::lerp(total(0, x, y), alpha(0, x, y), marked(0, x, y));
    });
}

}  // namespace

ShapeType matteShape() {
    return {.key = "matte",
            .parameters = {{.key = "also",
                            .kind = Parameter::Kind::Choice,
                            .choices = {{"nothing"}, {"outline"}, {"grey"}}},
                           {.key = "strokes", .kind = Parameter::Kind::Drawing}},
            .joins = false,
            .edge = ShapeType::Edge::Matte,
            .refine = refineByMatte};
}

}  // namespace edgewise
