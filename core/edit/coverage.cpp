// A coverage is rendered part by part, with a margin. Smoothing blurs it and restores its contrast,
// growing thresholds a distance transform, and feathering blurs it. A blur is three box filters, which
// approximate a Gaussian.

#include "core/edit/coverage.h"

#include <opencv2/imgproc.hpp>

#include "core/edit/brushwork.h"
#include "core/edit/shape.h"
#include "core/filter/sparse_norm.h"
#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/solve/matting/unmixing.h"

namespace edgewise {
namespace {

constexpr int kBoxPasses = 3;
/// The radius of smoothing's boxes, as a share of that of the largest disc that is to vanish.
constexpr double kSmoothingBoxShare = 0.85;
/// A feather this many pixels wide still looks smooth when it is enlarged.
constexpr int kFeatherPixels = 12;
/// A feathered coverage becomes coverage * gain - offset, clamped, so that rounding errors in the blur cannot
/// let a trace of a step through its mask.
constexpr float kCoverageGain = 1.0002F, kCoverageOffset = 0.0001F;
/// The area of the copy on which outlines are traced.
constexpr std::int64_t kTracedPixels = 640'000;
/// The Douglas-Peucker tolerance, in that copy's pixels. It removes their staircase.
constexpr double kTraceTolerance = 0.8;

/// The area that a change within `bounds` can affect, through the selection's smoothing, growth and feather.
Rect reachOf(Rect bounds, const Selection& selection, Size photo) {
    const double reach = kBoxPasses * selection.smooth + std::abs(selection.grow) + 2 * selection.feather;
    return bounds.empty() ? Rect() : bounds.grown(int(reach) + 2) & photo.rect();
}

/// The area that a part can affect.
Rect reachOf(const SelectionPart& part, const Selection& selection, Size photo) {
    if (!part.type->bounds || part.join == SelectionPart::Join::Intersect) return photo.rect();
    return reachOf(part.type->bounds(part), selection, photo);
}

void intersect(Image& total, const SelectionPart& part, const StepInput& photo, int shrink) {
    Image partCoverage = filledImage(total.bounds(), total.frame(), 1, 0);
    part.type->add(partCoverage, part, photo, shrink);
    forEachPixel(total.bounds(), [&](int x, int y) { total(0, x, y) *= partCoverage(0, x, y); });
}

/// Rounds the edge within `region`. Blurring moves the contour at one half as wanted, but also softens the
/// edge. With c the coverage and b its blur, b (1 - b) exceeds the blur of c (1 - c) by about the factor by
/// which the edge has widened, so that is the gain that restores it. In a gradient the gain is 1.
Image smoothedCoverage(const Image& coverage, Rect region, int radius, const std::stop_token& stop) {
    // Keeps the gain at 1 where both products are only rounding errors.
    constexpr float kLeastMixture = 0.001F;
    const auto blur = [&](const Image& image) {
        return sparseNormFilter(image, region, {.p = 2, .radius = radius, .stop = stop}, kBoxPasses);
    };
    const Image blurred = blur(coverage), mixture = blur(computeImage(coverage, 1, [&](int, int x, int y) {
                                              return coverage(0, x, y) * (1 - coverage(0, x, y));
                                          }));
    // This leaves a hard edge a little over a pixel wide, so that it shows no staircase.
    const auto mostGain = float(2 * radius);
    return computeImage(blurred, 1, [&](int, int x, int y) {
        const float mean = blurred(0, x, y);
        const float gain = (mean * (1 - mean) + kLeastMixture) / (mixture(0, x, y) + kLeastMixture);
        return within(0.5F + (mean - 0.5F) * within(gain, kCoverageGain, mostGain), 0, 1);
    });
}

/// Dilates the coverage by `distance` of its pixels, or erodes it if that is negative.
void growBy(Image& coverage, float distance) {
    const bool outwards = distance > 0;
    cv::Mat1f distanceMap;
    cv::distanceTransform(outwards ? asMat(coverage) <= 0.5 : asMat(coverage) > 0.5, distanceMap, cv::DIST_L2,
                          cv::DIST_MASK_PRECISE);
    const Rect region = coverage.bounds();
    forEachPixel(region, [&](int x, int y) {
        const float reached =
            within(std::abs(distance) + 1 - distanceMap(y - region.top, x - region.left), 0, 1);
        coverage(0, x, y) =
            outwards ? greater(coverage(0, x, y), reached) : lesser(coverage(0, x, y), 1 - reached);
    });
}

}  // namespace

Image renderCoverage(const Selection& selection, const StepInput& input, Rect region, int shrink) {
    const Size frame = input.size().shrunk(shrink);
    // A wide feather has no fine detail, so it is made small and enlarged.
    if (const int coarser = int(selection.feather / shrink / kFeatherPixels); coarser > 1) {
        const Rect part = region.shrunk(coarser).grown(1) & frame.shrunk(coarser).rect();
        return enlargeImage(renderCoverage(selection, input, part, shrink * coarser), coarser, region, frame);
    }
    const int radius = int(std::lround(selection.feather / shrink / kBoxPasses + 0.2));
    const auto growth = float(selection.grow / shrink);
    const int margin = kBoxPasses * radius + (growth == 0 ? 0 : int(std::abs(growth)) + 2);
    const int smoothing = int(std::lround(kSmoothingBoxShare * selection.smooth / shrink));
    Image total = filledImage(region.grown(margin + kBoxPasses * smoothing) & frame.rect(), frame, 1, 0);
    for (auto part = selection.parts.begin(); part != selection.parts.end(); ++part) {
        throwIfStopped(input.stop());
        if (part->type->refine) {
            part->type->refine(total, *part, {{selection.parts.begin(), part}}, input.scene(), shrink);
        } else if (part->join == SelectionPart::Join::Intersect) {
            intersect(total, *part, input.scene(), shrink);
        } else {
            part->type->add(total, *part, input.scene(), shrink);
        }
    }
    if (smoothing > 0)
        total = smoothedCoverage(total, region.grown(margin) & frame.rect(), smoothing, input.stop());
    if (growth != 0) growBy(total, growth);
    if (radius == 0) return margin == 0 ? std::move(total) : total.copy(region);
    return sparseNormFilter(total, region, {.p = 2, .radius = radius, .stop = input.stop()}, kBoxPasses,
                            [](int, int, int, std::span<float> row) {
                                for (float& value : row)
                                    value = within(value * kCoverageGain - kCoverageOffset, 0, 1);
                            });
}

Image withoutTransparent(Image coverage, const StepInput& input, int shrink) {
    if (const SharedImage alpha = input.alpha(coverage.bounds(), shrink))
        forEachPixel(coverage.bounds(), [&](int x, int y) { coverage(0, x, y) *= (*alpha)(0, x, y); });
    return coverage;
}

std::vector<std::vector<Point>> traceOutline(const Selection& selection, const StepInput& input) {
    const int shrink = input.size().shrinkToFit(kTracedPixels);
    Image coverage = renderCoverage(selection, input, input.size().shrunk(shrink).rect(), shrink);
    return traceOutline(withoutTransparent(std::move(coverage), input, shrink), shrink);
}

std::vector<std::vector<Point>> traceOutline(const Image& coverage, int shrink) {
    std::vector<std::vector<cv::Point>> contours;
    cv::findContours(asMat(coverage) > 0.5, contours, cv::RETR_LIST, cv::CHAIN_APPROX_SIMPLE);
    std::vector<std::vector<Point>> loops;
    for (const auto& contour : contours) {
        std::vector<cv::Point> corners;
        cv::approxPolyDP(contour, corners, kTraceTolerance, true);
        std::vector<Point>& loop = loops.emplace_back();
        for (const cv::Point corner : corners) loop.push_back(Point{corner.x + 0.5, corner.y + 0.5} * shrink);
    }
    return loops;
}

Rect boundsOf(const Selection& selection, Size photo) {
    Rect bounds;
    for (const SelectionPart& part : selection.parts) {
        if (part.join == SelectionPart::Join::Add) bounds = bounds | reachOf(part, selection, photo);
    }
    return bounds;
}

Rect differenceBetween(const Selection& a, const Selection& b, Size photo) {
    if (a.grow != b.grow || a.feather != b.feather || a.smooth != b.smooth)
        return boundsOf(a, photo) | boundsOf(b, photo);
    const auto [restOfA, restOfB] = std::ranges::mismatch(a.parts, b.parts);
    std::span<const SelectionPart> old(restOfA, a.parts.end()), now(restOfB, b.parts.end());
    const auto bothEndWith = [&](std::string_view shape) {
        return !old.empty() && !now.empty() && old.back().type->key == shape &&
               now.back().type == old.back().type && now.back().join == old.back().join;
    };
    if (bothEndWith("invert")) {  // It spreads no difference.
        old = old.first(old.size() - 1);
        now = now.first(now.size() - 1);
    }
    if (old.size() == 1 && now.size() == 1 && bothEndWith("brush"))
        return reachOf(brushDifference(old[0], now[0]), a, photo);
    Rect bounds;
    for (const auto parts : {old, now}) {
        for (const SelectionPart& part : parts) bounds = bounds | reachOf(part, a, photo);
    }
    return bounds;
}

SharedImage coverageOverview(const Selection& selection, const StepInput& input, int shrink) {
    return input.memoize(input.scene().key().add("overview").add(selection.hash()).add(shrink), [&] {
        return renderCoverage(selection, input, input.size().shrunk(shrink).rect(), shrink);
    });
}

Image subjectColoursOf(const Selection& matte, const Image& coverage, const StepInput& input, int shrink) {
    const auto layers = input.memoize(input.key().add(matte.hash()), [&] {
        // The layers are solved around the partly covered pixels only, on a copy of at most this area.
        constexpr std::int64_t kUnmixedPixels = 300'000;
        const int overviewShrink = input.size().shrinkToFit(kCoverageOverviewPixels);
        const cv::Mat1f overview = asMat(*coverageOverview(matte, input, overviewShrink));
        const bool isSky = std::ranges::any_of(
            matte.parts, [](const SelectionPart& part) { return part.type->key == "sky"; });
        // A wire across a sky is too thin to show in the overview.
        const Rect mixed = fromCv(cv::boundingRect((overview > 0) & (overview < (isSky ? 2 : 1))));
        if (mixed.empty() && isSky) return Unmixed();
        const Rect around =
            mixed.grown(4 + mixed.size().longSide() / 16).enlarged(overviewShrink) & input.size().rect();
        const int solveShrink =
            std::max(around.size().shrinkToFit(kUnmixedPixels), std::min(overviewShrink, 3));
        const Rect part = around.shrunk(solveShrink);
        return (isSky ? unmixFromPure : unmix)(input.pixels(part, solveShrink)->copy(part),
                                               renderCoverage(matte, input, part, solveShrink), solveShrink);
    });
    return subjectColours(*layers, *input.pixels(coverage.bounds(), shrink), coverage, shrink);
}

SharedImage unmixingOf(const Selection& matte, const Image& coverage, const StepInput& input, Rect region,
                       int shrink) {
    return input.keep(input.key().add("unmixing").add(matte.hash()).add(shrink), region, [&](Rect part) {
        const Image foreground = subjectColoursOf(matte, coverage.copy(part), input, shrink);
        const SharedImage mixed = input.pixels(part, shrink);
        return computeImage(foreground, 3,
                            [&](int c, int x, int y) { return foreground(c, x, y) - (*mixed)(c, x, y); });
    });
}

SharedImage maskOf(const Selection& mask, const StepInput& input, Rect region, int shrink) {
    if (mask.empty()) return nullptr;
    return input.keep(input.scene().key().add(mask.hash()).add(shrink), region,
                      [&](Rect part) { return renderCoverage(mask, input, part, shrink); });
}

}  // namespace edgewise
