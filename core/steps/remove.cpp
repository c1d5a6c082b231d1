// Fills a region with patches from around it, from coarse to fine. A draft stops at a coarse level, so it
// shows what the result will be made from.

#include "core/steps/remove.h"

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

struct Removal {
    Hole hole;
    Selection region;

    Hash hash() const {
        return region.hash()
            .add(hole.depth)
            .add(hole.box.left)
            .add(hole.box.top)
            .add(hole.box.right)
            .add(hole.box.bottom);
    }

    /// With the picture halved `level` times.
    std::shared_ptr<const Fill> fillAt(int level, const StepInput& input) const {
        return input.remember(input.key().add(hash()).add(level), [&] {
            const auto coarser =
                level < halvingsFor(hole.depth, hole.context.size()) ? fillAt(level + 1, input) : nullptr;
            const int shrink = 1 << level;
            const Rect context = hole.context.shrunk(shrink),
                       box = hole.box.shrunk(shrink).grown(1) & context;
            Image roles = removedIn(region, input, context, shrink);
            const SharedImage alpha = input.alpha(context, shrink);
            forEachPixel(context, [&](int x, int y) {
                float& role = roles(0, x, y);
                const bool isAbsent = role > 0 ? !box.contains(x, y) : alpha && (*alpha)(0, x, y) < 0.5F;
                role = isAbsent ? Membrane::kAbsent : role > 0 ? Membrane::kFree : Membrane::kFixed;
            });
            return fillHole(*input.pixels(context, shrink), roles, box, hole.depth, coarser.get(),
                            input.stop());
        });
    }

    /// The colours of the box, and a fourth channel that says how much each pixel counts. Empty if nothing
    /// around the hole is known.
    SharedImage fillingAt(int shrink, const StepInput& input) const {
        return input.remember(input.key().add(hash()).add(shrink), [&] {
            const int level =
                std::min(int(std::ceil(std::log2(shrink))), halvingsFor(hole.depth, hole.context.size()));
            const auto fill = fillAt(level, input);
            if (!fill->colour) return Image();
            const Rect box = hole.box.shrunk(shrink);
            const Image removed = removedIn(region, input, box, shrink);
            const Image resized =
                shrink == 1 << level
                    ? Image()
                    : enlargeImage(fill->colour, double(1 << level) / shrink, box, removed.frame());
            const Image& colour = resized ? resized : fill->colour;
            return computeImage(removed, 4, [&](int c, int x, int y) {
                return c < 3 ? colour(c, x, y)
                             : removed(0, x, y) * hole.shareAt(Point{x + 0.5, y + 0.5} * shrink);
            });
        });
    }
};

struct Removals {
    std::vector<Removal> all;

    std::size_t bytes() const { return all.size() * sizeof(Removal); }
};

Image renderRemove(const std::shared_ptr<const Removals>& removals, const StepInput& input, Rect region,
                   int shrink) {
    Image result = input.pixels(region, shrink)->copy(region);
    Image shares = filledImage(region, result.frame(), 1, 0);
    for (const Removal& removal : removals->all) {
        const Rect part = removal.hole.box.shrunk(shrink) & region;
        const SharedImage filling = part.empty() ? nullptr : removal.fillingAt(shrink, input);
        if (!filling || !*filling) continue;
        forEachPixel(part, [&](int x, int y) {
            const float share = (*filling)(3, x, y);
            if (share == 0) return;
            const float total = shares(0, x, y) += share;
            for (int c = 0; c < 3; ++c)
                result(c, x, y) += share / total * ((*filling)(c, x, y) - result(c, x, y));
        });
    }
    return result;
}

std::optional<Lack> removeLacks(const Step& step) {
    return step.selection("region").empty() ? std::optional(Lack{"region", "is required"}) : std::nullopt;
}

}  // namespace

Operation::Render removalOf(const Selection& region, const StepInput& input) {
    if (region.empty()) return {};
    return std::bind_front(renderRemove, input.remember(input.scene().key().add(region.hash()), [&] {
        const Size photo = input.size();
        const int shrink = photo.shrinkToFit(kSearchedPixels);
        Removals found;
        for (const Hole& hole :
             findHoles(removedIn(region, input, photo.shrunk(shrink).rect(), shrink), shrink, photo))
            found.all.push_back({hole, partsNear(hole, region, photo)});
        return found;
    }));
}

Rect removalExtent(const Selection& region, Size photo) {
    const Rect bounds = boundsOf(region, photo);
    return bounds.empty() ? Rect() : bounds.grown(marginOf(region, photo)) & photo.rect();
}

StepType removeStep() {
    return {
        .key = "remove",
        .label = "Remove",
        .summary = "Fill a region with what surrounds it",
        .parameters = {{.key = "region",
                        .help = "A picture of the photo's size, white on what is to go",
                        .kind = Parameter::Kind::Area,
                        .place = Parameter::Place::Canvas}},
        .changesScene = true,
        .analyse =
            [](const Step& step, const StepInput& input) {
                return Operation{removalOf(step.selection("region"), input)};
            },
        .extent = [](const Step& step, Size photo) { return removalExtent(step.selection("region"), photo); },
        .lacks = removeLacks};
}

}  // namespace edgewise
