#include "core/selections/coverage.h"

#include <opencv2/imgproc.hpp>

#include "core/edit/stroke_layer.h"
#include "core/filter/guided_enlarge.h"
#include "core/filter/sparse_norm.h"
#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"
#include "core/image/polygon.h"
#include "core/image/resample.h"
#include "core/solve/propagation/propagation.h"

namespace edgewise {
namespace {

using Shape = SelectionPart::Shape;

constexpr std::int64_t kQuickPixels = 160'000;

void combine(Image& total, const Image& part, bool subtracts) {
    forEachPixel(total.bounds() & part.bounds(), [&](int x, int y) {
        float& covered = total(0, x, y);
        covered = subtracts ? covered * (1 - part(0, x, y)) : covered + part(0, x, y) * (1 - covered);
    });
}

CoarseField solveQuick(const SelectionPart& part, const StepInput& photo) {
    const int shrink = photo.size().shrinkToFit(kQuickPixels);
    Image small = photo.whole(shrink)->copy();
    Image inside = filledImage(small.bounds(), small.frame(), 1, 0);
    Image outside = inside.copy();
    const auto mark = [&](int x, int y, bool isInside) {
        inside(0, x, y) = float(isInside);
        outside(0, x, y) = float(!isInside);
    };
    if (part.picture) {
        const Image layer = readStrokePicture(*part.picture, photo.photo(), shrink);
        forEachPixel(layer.bounds(), [&](int x, int y) {
            if (layer(3, x, y) > 0) mark(x, y, greyAt(layer, x, y) > 0.5F);
        });
    }
    for (const SharedStroke& stroke : part.strokes) {
        const Image coverage = strokeCoverage(*stroke, small.bounds(), small.frame(), shrink);
        forEachPixel(coverage.bounds(), [&](int x, int y) {
            if (coverage(0, x, y) > 0.5F) mark(x, y, stroke->kind == Stroke::Kind::Paint);
        });
    }
    const Image lab = oklabImage(small, photo.photo().primaries);
    const Image features = computeImage(lab, 3, [&](int c, int x, int y) {
        return c == 0 ? 0.35F * lab(0, x, y) : 0.5F + 1.8F * lab(c, x, y);
    });
    return {growObject({inside, outside, float(part.reach)}, features, photo.stop()), std::move(small),
            shrink};
}

Image whiteOf(const Picture& picture, Rect region) {
    Image white = picture.colour->blank(region, 1);
    forEachPixel(region, [&](int x, int y) {
        const Image& colour = *picture.colour;
        const float grey = (colour(0, x, y) + colour(1, x, y) + colour(2, x, y)) / 3;
        white(0, x, y) = within(grey, 0, 1) * (picture.alpha ? (*picture.alpha)(0, x, y) : 1);
    });
    return white;
}

Image solvedCoverage(const SelectionPart& part, const StepInput& photo, Rect region, int shrink) {
    const auto solve = [&]() -> CoarseField {
        if (part.shape == Shape::Quick) return solveQuick(part, photo);
        const Picture& picture = part.picture->picture;
        return {whiteOf(picture, picture.size().rect()), photo.whole(part.shrink)->copy(), part.shrink};
    };
    const auto field = photo.remember(photo.key().add(Selection{{part}}.hash()), solve);
    Image coverage = enlargeAlongEdges(*field, *photo.pixels(region, shrink), region, shrink, photo.stop());
    forEachPixel(region,
                 [&](int x, int y) { coverage(0, x, y) = smoothStep(0.15F, 0.85F, coverage(0, x, y)); });
    return coverage;
}

void addPart(Image& total, const SelectionPart& part, const StepInput& photo, int shrink) {
    const Rect region = total.bounds();
    if (part.shape == Shape::Picture) requireSameSize(*part.picture, photo.size().shrunk(part.shrink));
    if (part.shape == Shape::Invert) {
        forEachPixel(region, [&](int x, int y) { total(0, x, y) = 1 - total(0, x, y); });
    } else if (part.shape == Shape::Polygon) {
        combine(total, polygonCoverage(part.outline, region, total.frame(), shrink), part.subtracts);
    } else if (part.shape == Shape::Brush) {
        for (const SharedStroke& stroke : part.strokes) {
            combine(total, strokeCoverage(*stroke, region, total.frame(), shrink, part.softness),
                    part.subtracts);
        }
    } else if (part.shape == Shape::Picture && part.shrink == 1) {
        Image white = whiteOf(part.picture->picture, region.enlarged(shrink) & photo.size().rect());
        if (shrink > 1) white = shrinkImage(white, shrink, region);
        combine(total, white, part.subtracts);
    } else {
        combine(total, solvedCoverage(part, photo, region, shrink), part.subtracts);
    }
}

void growBy(Image& coverage, float distance) {
    const bool outwards = distance > 0;
    cv::Mat1f away;
    cv::distanceTransform(outwards ? asMat(coverage) <= 0.5 : asMat(coverage) > 0.5, away, cv::DIST_L2,
                          cv::DIST_MASK_PRECISE);
    const Rect region = coverage.bounds();
    forEachPixel(region, [&](int x, int y) {
        const float reached = within(std::abs(distance) + 1 - away(y - region.top, x - region.left), 0, 1);
        coverage(0, x, y) =
            outwards ? greater(coverage(0, x, y), reached) : lesser(coverage(0, x, y), 1 - reached);
    });
}

}  // namespace

Image renderCoverage(const Selection& selection, const StepInput& input, Rect region, int shrink) {
    const Size frame = input.size().shrunk(shrink);
    // A wide feather has no fine detail, so it is made small and enlarged.
    if (const int coarser = int(selection.feather / shrink / 12); coarser > 1) {
        const Rect part = region.shrunk(coarser).grown(1) & frame.shrunk(coarser).rect();
        return enlargeImage(renderCoverage(selection, input, part, shrink * coarser), coarser, region, frame);
    }
    constexpr int kBoxPasses = 3;
    const int radius = int(std::lround(selection.feather / shrink / kBoxPasses + 0.2));
    const auto growth = float(selection.grow / shrink);
    const int margin = kBoxPasses * radius + (growth == 0 ? 0 : int(std::abs(growth)) + 2);
    Image total = filledImage(region.grown(margin) & frame.rect(), frame, 1, 0);
    for (const SelectionPart& part : selection.parts) {
        throwIfStopped(input.stop());
        addPart(total, part, input.original(), shrink);
    }
    if (growth != 0) growBy(total, growth);
    if (radius == 0) return margin == 0 ? std::move(total) : total.copy(region);
    return sparseNormFilter(total, region, {.p = 2, .radius = radius, .stop = input.stop()}, kBoxPasses,
                            [](int, int, int, std::span<float> row) {
                                for (float& value : row)
                                    value = within(value * 1.0002F - 0.0001F, 0,
                                                   1);  // Rounding must not let a trace through.
                            });
}

std::vector<std::vector<Point>> traceOutline(const Selection& selection, const StepInput& input) {
    const int shrink = input.size().shrinkToFit(640'000);
    Image coverage = renderCoverage(selection, input, input.size().shrunk(shrink).rect(), shrink);
    if (const SharedImage alpha = input.alpha(coverage.bounds(), shrink)) {
        forEachPixel(coverage.bounds(), [&](int x, int y) { coverage(0, x, y) *= (*alpha)(0, x, y); });
    }
    return traceOutline(coverage, shrink);
}

std::vector<std::vector<Point>> traceOutline(const Image& coverage, int shrink) {
    std::vector<std::vector<cv::Point>> contours;
    cv::findContours(asMat(coverage) > 0.5, contours, cv::RETR_LIST, cv::CHAIN_APPROX_SIMPLE);
    std::vector<std::vector<Point>> loops;
    for (const auto& contour : contours) {
        std::vector<cv::Point> corners;
        cv::approxPolyDP(contour, corners, 0.8, true);
        std::vector<Point>& loop = loops.emplace_back();
        for (const cv::Point corner : corners) loop.push_back(Point{corner.x + 0.5, corner.y + 0.5} * shrink);
    }
    return loops;
}

SharedImage coverageOverview(const Selection& selection, const StepInput& input, int shrink) {
    return input.remember(input.original().key().add("overview").add(selection.hash()).add(shrink), [&] {
        return renderCoverage(selection, input, input.size().shrunk(shrink).rect(), shrink);
    });
}

}  // namespace edgewise
