// Fills a region with patches from around it, from coarse to fine. A draft stops at a coarse level, so it
// shows what the result will be made from.

#include "core/composite/removal.h"

#include <opencv2/imgproc.hpp>

#include "core/edit/coverage.h"
#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/solve/poisson/membrane.h"
#include "core/solve/removal/fill.h"
#include "core/solve/removal/holes.h"

namespace edgewise {
namespace {

constexpr std::int64_t kSearchedPixels = 700'000;
constexpr float kLeastCoverage = 0.1F;  // Below this lies the ringing of a mask that was saved as JPEG.

/// A matte ends where the object does. Its blur and its glow reach further, and would draw its outline.
int marginOf(const Selection& region, Size photo) {
    return region.isMatte() ? 2 + photo.longSide() / 250 : 0;
}

/// 1 on what is replaced, else 0. A shrunk pixel that holds a little of it is all replaced.
Image removedIn(const Selection& region, const StepInput& input, Rect part, int shrink) {
    const int margin = divideUp(marginOf(region, input.size()), shrink);
    const float least = kLeastCoverage / float(margin > 0 ? 1 : shrink);
    // Growing further and then back also takes the bits that a selection has missed within its object.
    constexpr int kClosedMargins = 2;
    const int closed = kClosedMargins * margin;
    const Image coverage = renderCoverage(
        region, input, part.grown(margin + 2 * closed + 1) & input.size().shrunk(shrink).rect(), shrink);
    cv::Mat marked = asMat(coverage) > least;
    if (margin > 0) {
        cv::Mat1f away;
        cv::distanceTransform(~marked, away, cv::DIST_L2, cv::DIST_MASK_5);
        cv::distanceTransform(away <= margin + closed, away, cv::DIST_L2, cv::DIST_MASK_5);
        marked = away > closed;
    }
    Image removed = coverage.blank(part, 1);
    marked(placeIn(coverage, part)).convertTo(asMat(removed), CV_32F, 1. / 255);
    return removed;
}

/// Without the parts that lie elsewhere, so that another stroke leaves this fill in the cache.
Selection partsNear(const Hole& hole, Selection region, Size photo) {
    if (region.isMatte()) return region;
    std::erase_if(region.parts, [&](const SelectionPart& part) {
        return (differenceBetween({{part}, region.grow, region.feather}, {{}, region.grow, region.feather},
                                  photo) &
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

/// A fill leaves a faint haze on the clear side of an outline, and a faint veil on the other.
float withoutHaze(float alpha) {
    constexpr float kHaze = 0.1F;
    return within(greater(lesser(alpha, 2 * (alpha - kHaze)), 2 * (alpha + kHaze) - 1), 0, 1);
}

struct Removal {
    Hole hole;
    Selection region;

    Hash hash(Plane plane) const { return region.hash().add(plane).add(hole.depth).add(hole.box.hash()); }

    /// With the picture halved `level` times.
    std::shared_ptr<const Fill> fillAt(Plane plane, int level, const StepInput& input) const {
        return input.memoize(input.key().add(hash(plane)).add(level), [&] {
            const auto coarser = level < halvingsFor(hole.depth, hole.context.size())
                                     ? fillAt(plane, level + 1, input)
                                     : nullptr;
            const int shrink = 1 << level;
            const Rect context = hole.context.shrunk(shrink),
                       box = hole.box.shrunk(shrink).grown(1) & context;
            Image roles = removedIn(region, input, context, shrink);
            const SharedImage alpha = input.alpha(context, shrink);
            forEachPixel(context, [&](int x, int y) {
                float& role = roles(0, x, y);
                const bool isAbsent = role > 0 ? !box.contains(x, y)
                                               : plane == Plane::Colour && alpha && (*alpha)(0, x, y) < 0.5F;
                role = isAbsent ? Membrane::kAbsent : role > 0 ? Membrane::kFree : Membrane::kFixed;
            });
            const SharedImage picture =
                plane == Plane::Alpha ? share(asGrey(*alpha, context)) : input.pixels(context, shrink);
            return fillHole(*picture, roles, box, hole.depth, coarser.get(), input.stop());
        });
    }

    /// The values of the box. Empty if nothing around the hole is known.
    Image filled(Plane plane, int shrink, const StepInput& input) const {
        const Rect box = hole.box.shrunk(shrink);
        const Size frame = input.size().shrunk(shrink);
        if (plane == Plane::Alpha) {
            const Rect around = box.grown(1) & frame.rect();
            if (const auto even =
                    evenValueAround(removedIn(region, input, around, shrink), *input.alpha(around, shrink)))
                return filledImage(box, frame, 1, *even);
        }
        const int level =
            std::min(int(std::ceil(std::log2(shrink))), halvingsFor(hole.depth, hole.context.size()));
        const auto fill = fillAt(plane, level, input);
        if (!fill->colour) return {};
        Image values = shrink == 1 << level
                           ? fill->colour.copy(box)
                           : enlargeImage(fill->colour, double(1 << level) / shrink, box, frame);
        if (plane == Plane::Colour) return values;
        return computeImage(values, 1, [&](int, int x, int y) { return withoutHaze(values(0, x, y)); });
    }

    /// The same, with a further channel that says how much each pixel counts.
    SharedImage fillingAt(Plane plane, int shrink, const StepInput& input) const {
        return input.memoize(input.key().add(hash(plane)).add(shrink), [&] {
            const Image values = filled(plane, shrink, input);
            if (!values) return Image();
            const Image removed = removedIn(region, input, values.bounds(), shrink);
            return computeImage(removed, values.channels() + 1, [&](int c, int x, int y) {
                return c < values.channels()
                           ? values(c, x, y)
                           : removed(0, x, y) * hole.shareAt(Point{x + 0.5, y + 0.5} * shrink);
            });
        });
    }
};

struct Removals {
    std::vector<Removal> all;

    std::size_t bytes() const { return all.size() * sizeof(Removal); }
};

Image renderRemove(const std::shared_ptr<const Removals>& removals, Plane plane, const StepInput& input,
                   Rect region, int shrink) {
    Image result =
        (plane == Plane::Alpha ? input.alpha(region, shrink) : input.pixels(region, shrink))->copy(region);
    Image shares = filledImage(region, result.frame(), 1, 0);
    for (const Removal& removal : removals->all) {
        const Rect part = removal.hole.box.shrunk(shrink) & region;
        const SharedImage filling = part.empty() ? nullptr : removal.fillingAt(plane, shrink, input);
        if (!filling || !*filling) continue;
        forEachPixel(part, [&](int x, int y) {
            const float share = (*filling)(result.channels(), x, y);
            if (share == 0) return;
            const float total = shares(0, x, y) += share;
            for (int c = 0; c < result.channels(); ++c)
                result(c, x, y) += share / total * ((*filling)(c, x, y) - result(c, x, y));
        });
    }
    return result;
}

}  // namespace

Operation removalOf(const Selection& region, const StepInput& input) {
    if (region.empty()) return {};
    const auto removals = input.memoize(input.scene().key().add(region.hash()), [&] {
        const Size photo = input.size();
        const int shrink = photo.shrinkToFit(kSearchedPixels);
        Removals found;
        for (const Hole& hole :
             findHoles(removedIn(region, input, photo.shrunk(shrink).rect(), shrink), shrink, photo))
            found.all.push_back({hole, partsNear(hole, region, photo)});
        return found;
    });
    return {.render = std::bind_front(renderRemove, removals, Plane::Colour),
            .renderAlpha = std::bind_front(renderRemove, removals, Plane::Alpha)};
}

Rect removalExtent(const Selection& region, Size photo) {
    const Rect bounds = boundsOf(region, photo);
    return bounds.empty() ? Rect() : bounds.grown(marginOf(region, photo)) & photo.rect();
}

}  // namespace edgewise
