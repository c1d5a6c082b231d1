// The region is split into holes, and each is filled with patches from around it, from coarse to fine (see
// core/solve/removal/fill.h). On the way, a montage may take their place. Each level of each hole is cached.
// A draft stops at a coarse level, so it shows what the result will be made from.

#include "core/composite/removal.h"

#include <opencv2/imgproc.hpp>

#include "core/edit/coverage.h"
#include "core/edit/shape.h"
#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/solve/poisson/membrane.h"
#include "core/solve/removal/fill.h"
#include "core/solve/removal/holes.h"
#include "core/solve/removal/montage.h"

namespace edgewise {
namespace {

/// The most pixels in the shrunk mask in which the holes are found.
constexpr std::int64_t kHoleSearchPixels = 700'000;
/// Pixels are removed only above this coverage. Below it lies the ringing of a mask saved as JPEG.
constexpr float kLeastCoverage = 0.1F;

/// How many source pixels the region is grown by. A matte ends where the object does, but the object's blur
/// and glow reach further, and would draw its outline.
int matteMarginOf(const Selection& region, Size photo) {
    return region.isMatte() ? 2 + photo.longSide() / 250 : 0;
}

/// 1 on what is replaced, else 0. A shrunk pixel that holds a little of it is all replaced.
Image removalMask(const Selection& region, const StepInput& input, Rect part, int shrink) {
    const int margin = divideUp(matteMarginOf(region, input.size()), shrink);
    const float least = kLeastCoverage / float(margin > 0 ? 1 : shrink);
    // A morphological closing, by this many margins, also takes the bits that a selection has missed within
    // its object.
    constexpr int kClosedMargins = 2;
    const int closingRadius = kClosedMargins * margin;
    const Image coverage = renderCoverage(
        region, input, part.grown(margin + 2 * closingRadius + 1) & input.size().shrunk(shrink).rect(),
        shrink);
    cv::Mat marked = asMat(coverage) > least;
    if (margin > 0) {
        cv::Mat1f distances;
        cv::distanceTransform(~marked, distances, cv::DIST_L2, cv::DIST_MASK_5);
        cv::distanceTransform(distances <= margin + closingRadius, distances, cv::DIST_L2, cv::DIST_MASK_5);
        marked = distances > closingRadius;
        // What was brought back from a matte is meant, however narrow.
        Selection restored;
        bool followsMatte = false;
        for (const SelectionPart& each : region.parts) {
            if (followsMatte && each.subtracts())
                restored.parts.emplace_back(each).join = SelectionPart::Join::Add;
            followsMatte = followsMatte || each.type->edge == ShapeType::Edge::Matte;
        }
        if (!restored.empty())
            marked &= (asMat(coverage) > least) |
                      (asMat(renderCoverage(restored, input, coverage.bounds(), shrink)) < 0.5);
    }
    Image removed = coverage.blank(part, 1);
    marked(placeIn(coverage, part)).convertTo(asMat(removed), CV_32F, 1. / 255);
    return removed;
}

/// The selection without the parts that lie outside the hole's context, so that a stroke elsewhere leaves
/// this hole's fill in the cache.
Selection partsNear(const Hole& hole, Selection region, Size photo) {
    if (region.isMatte()) return region;
    std::erase_if(region.parts, [&](const SelectionPart& part) {
        return (differenceBetween({{part}, region.grow, region.feather, region.smooth},
                                  {{}, region.grow, region.feather, region.smooth}, photo) &
                hole.context)
            .empty();
    });
    return region;
}

/// Alpha is filled like a grey picture, so that an outline runs on through the hole as an edge does.
enum class Plane { Colour, Alpha };

Image asGrey(const Image& alpha, Rect part) {
    Image grey = alpha.blank(part, 3);
    forEachPixel(part, [&](int x, int y) { grey(0, x, y) = grey(1, x, y) = grey(2, x, y) = alpha(0, x, y); });
    return grey;
}

/// Snaps alpha near 0 or 1 to those, and leaves the middle alone. A fill leaves a faint haze on the clear
/// side of an outline, and a faint veil on the other.
float withoutHaze(float alpha) {
    constexpr float kHaze = 0.1F;
    return within(greater(lesser(alpha, 2 * (alpha - kHaze)), 2 * (alpha + kHaze) - 1), 0, 1);
}

/// One hole, with the parts of the selection that matter to it.
struct HoleRemoval {
    Hole hole;
    Selection region;
    int montageLevel = 0;  ///< The level at which the fill becomes a montage, or 0 for patches alone.
    int variation = 0;

    Hash hash(Plane plane) const {
        return region.hash().add(plane).add(hole.depth).add(hole.box.hash()).add(montageLevel).add(variation);
    }
    int coarsestLevel() const { return std::max(montageLevel, halvingsFor(hole.depth, hole.context.size())); }

    /// The fill with the picture halved `level` times, which starts from that of the next coarser level.
    std::shared_ptr<const Fill> fillAtLevel(Plane plane, int level, const StepInput& input) const {
        return input.memoize(input.key().add(hash(plane)).add(level), [&] {
            const auto coarser = level < coarsestLevel() ? fillAtLevel(plane, level + 1, input) : nullptr;
            const int shrink = 1 << level;
            const Rect context = hole.context.shrunk(shrink),
                       box = hole.box.shrunk(shrink).grown(1) & context;
            Image roles = removalMask(region, input, context, shrink);
            const SharedImage alpha = input.alpha(context, shrink);
            forEachPixel(context, [&](int x, int y) {
                float& role = roles(0, x, y);
                const bool isAbsent = role > 0 ? !box.contains(x, y)
                                               : plane == Plane::Colour && alpha && (*alpha)(0, x, y) < 0.5F;
                role = isAbsent ? Membrane::kAbsent : role > 0 ? Membrane::kFree : Membrane::kFixed;
            });
            const SharedImage picture =
                plane == Plane::Alpha ? share(asGrey(*alpha, context)) : input.pixels(context, shrink);
            if (level < montageLevel && !coarser->offsets.toSource.empty())
                return refineFill(*picture, roles, box, *coarser, input.stop());
            Fill patches = fillHole(*picture, roles, box, hole.depth, coarser.get(), input.stop(), variation);
            if (level == 0 || level != montageLevel) return patches;
            return montageOf(*picture, roles, box, std::move(patches), hole.depth / shrink, variation,
                             input.stop());
        });
    }

    /// The filled values of the hole's box, resampled from the nearest level that is no finer than `shrink`,
    /// or else from the montage's or the coarsest. Empty if nothing around the hole is known.
    Image filledValues(Plane plane, int shrink, const StepInput& input) const {
        const Rect box = hole.box.shrunk(shrink);
        const Size frame = input.size().shrunk(shrink);
        if (plane == Plane::Alpha) {
            const Rect around = box.grown(1) & frame.rect();
            if (const auto uniformAlpha = uniformValueAround(removalMask(region, input, around, shrink),
                                                             *input.alpha(around, shrink)))
                return filledImage(box, frame, 1, *uniformAlpha);
        }
        const int level =
            std::min(int(std::ceil(std::log2(shrink))), montageLevel > 0 ? montageLevel : coarsestLevel());
        const auto fill = fillAtLevel(plane, level, input);
        if (!fill->colour) return {};
        Image values = shrink == 1 << level
                           ? fill->colour.copy(box)
                           : enlargeImage(fill->colour, double(1 << level) / shrink, box, frame);
        if (plane == Plane::Colour) return values;
        return computeImage(values, 1, [&](int, int x, int y) { return withoutHaze(values(0, x, y)); });
    }

    /// `filledValues` with a further channel for each pixel's weight: 0 outside the mask, and fading where
    /// the boxes of two holes overlap.
    SharedImage weightedFill(Plane plane, int shrink, const StepInput& input) const {
        return input.memoize(input.key().add(hash(plane)).add(shrink), [&] {
            const Image values = filledValues(plane, shrink, input);
            if (!values) return Image();
            const Image removed = removalMask(region, input, values.bounds(), shrink);
            return computeImage(removed, values.channels() + 1, [&](int c, int x, int y) {
                return c < values.channels()
                           ? values(c, x, y)
                           : removed(0, x, y) * hole.shareAt(Point{x + 0.5, y + 0.5} * shrink);
            });
        });
    }
};

/// All holes of a region, with the `bytes` that `StepInput::memoize` needs.
struct HoleRemovals {
    std::vector<HoleRemoval> all;
    SharedImage overview;  ///< The mask in which they were found.

    std::size_t bytes() const { return all.size() * sizeof(HoleRemoval) + overview->bytes(); }
};

/// Lays the holes' fills over the input. Where they overlap, it takes their weighted mean.
Image renderRemove(const std::vector<HoleRemoval>& removals, Plane plane, const StepInput& input, Rect region,
                   int shrink) {
    Image result =
        (plane == Plane::Alpha ? input.alpha(region, shrink) : input.pixels(region, shrink))->copy(region);
    Image totalWeights = filledImage(region, result.frame(), 1, 0);
    for (const HoleRemoval& removal : removals) {
        const Rect part = removal.hole.box.shrunk(shrink) & region;
        const SharedImage fill = part.empty() ? nullptr : removal.weightedFill(plane, shrink, input);
        if (!fill || !*fill) continue;
        forEachPixel(part, [&](int x, int y) {
            const float weight = (*fill)(result.channels(), x, y);
            if (weight == 0) return;
            const float total = totalWeights(0, x, y) += weight;
            for (int c = 0; c < result.channels(); ++c)
                result(c, x, y) += weight / total * ((*fill)(c, x, y) - result(c, x, y));
        });
    }
    return result;
}

HoleRemovals holesOf(const Selection& region, const StepInput& input) {
    return *input.memoize(input.scene().key().add(region.hash()), [&] {
        const Size photo = input.size();
        const int shrink = photo.shrinkToFit(kHoleSearchPixels);
        HoleRemovals found{.overview =
                               share(removalMask(region, input, photo.shrunk(shrink).rect(), shrink))};
        for (const Hole& hole : findHoles(*found.overview, shrink, photo))
            found.all.push_back({hole, partsNear(hole, region, photo)});
        return found;
    });
}

Operation fillingOf(const HoleRemovals& removals) {
    return {.kind = Operation::Kind::Global,
            .render = std::bind_front(renderRemove, removals.all, Plane::Colour),
            .renderAlpha = std::bind_front(renderRemove, removals.all, Plane::Alpha),
            .heldBytes = removals.bytes(),
            .findings = {{"filled", removals.overview}}};
}

}  // namespace

Operation inpaintingOf(const Selection& region, const StepInput& input, const FillVariation& variation) {
    if (region.empty()) return {};
    HoleRemovals removals = holesOf(region, input);
    for (HoleRemoval& each : removals.all) {
        const auto touches = [&](Rect box) { return !(box & each.hole.core).empty(); };
        each.montageLevel = montageHalvings(each.hole.depth, each.hole.box.size());
        each.variation = variation.first + int(std::ranges::count_if(variation.retried, touches));
    }
    return fillingOf(removals);
}

Operation removalOf(const Selection& region, const StepInput& input) {
    return region.empty() ? Operation() : fillingOf(holesOf(region, input));
}

Rect removalExtent(const Selection& region, Size photo) {
    const Rect bounds = boundsOf(region, photo);
    return bounds.empty() ? Rect() : bounds.grown(matteMarginOf(region, photo)) & photo.rect();
}

}  // namespace edgewise
