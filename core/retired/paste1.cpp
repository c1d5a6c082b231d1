// Paste, version 1. It takes a pixel wholly or not at all, and leaves the region in its old place too.
// Version 2 has soft edges, and can fill the old place.

#include <opencv2/imgproc.hpp>

#include "core/composite/paste_layer.h"
#include "core/edit/coverage.h"
#include "core/edit/released.h"
#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/solve/poisson/seamless.h"
#include "core/steps/paste.h"

namespace edgewise {
namespace {

/// It neither fills nor matches the light.
constexpr PasteMethods kPaste1Methods{};

/// The region's coverage in the source. It stays a pixel clear of transparency, whose colours mean nothing.
Image insideOf(const Step& step, const StepInput& source, Rect region, int shrink) {
    const Size frame = source.size().shrunk(shrink);
    Image inside = step.selection("region").empty()
                       ? filledImage(region, frame, 1, 1)
                       : renderCoverage(step.selection("region"), source, region, shrink);
    if (const SharedImage alpha = source.alpha(region, shrink)) {
        Image solid = alpha->copy(region);
        cv::erode(asMat(solid), asMat(solid), cv::Mat(), {-1, -1}, 1, cv::BORDER_REPLICATE);
        forEachPixel(region,
                     [&](int x, int y) { inside(0, x, y) = lesser(inside(0, x, y), solid(0, x, y)); });
    }
    return inside;
}

/// Each pixel's role in the Poisson solve: free inside the region, fixed outside, or absent.
Image rolesOf(const PasteGeometry& geometry, const PasteGeometry::View& view, const StepInput& source) {
    // The region stays the same while the patch is dragged, unless earlier steps decide its alpha.
    Hash key = source.hasAlpha() ? source.key() : source.scene().key();
    const Rect selected = geometry.sourceBounds.shrunk(view.sourceShrink).grown(4) & view.sourceFrame.rect();
    const SharedImage inside =
        source.memoize(key.add(geometry.step.selection("region").hash()).add(view.sourceShrink),
                       [&] { return insideOf(geometry.step, source, selected, view.sourceShrink); });
    Image window = filledImage(view.read, view.sourceFrame, 1, 0);
    window.paste(*inside);
    Image roles = view.warped(window);
    forEachPixel(view.area, [&](int x, int y) {
        roles(0, x, y) = roles(0, x, y) > 0.5F ? Membrane::kFree : Membrane::kFixed;
    });
    view.markAbsent(roles);
    return roles;
}

Image blendHardPatch(const PasteGeometry& geometry, const StepInput& target, int shrink,
                     const StepInput& source) {
    const Step& step = geometry.step;
    const PasteGeometry::View view = geometry.viewOf(source, target, geometry.area(target, shrink), shrink);
    Image patch = view.warped(*source.pixels(view.read, view.sourceShrink));
    geometry.convert(patch, source, target);
    const Image roles = rolesOf(geometry, view, source);
    const SharedImage photo = target.pixels(view.area, shrink);
    const float own = step.number("own-colours");
    const Image offset =
        own < 1 ? seamlessOffset(patch, roles, *photo, step.is("mode", "mixed"), target.stop()) : Image();
    const Image fade = own > 0 ? fadeFromRim(roles, step.number("edge") / float(shrink)) : Image();
    return computeImage(patch, 3, [&](int c, int x, int y) {
        const float before = (*photo)(c, x, y), pasted = patch(c, x, y);
        if (roles(0, x, y) != Membrane::kFree) return before;
        return (offset ? (1 - own) * (pasted + offset(c, x, y)) : 0) +
               (fade ? own * (before + fade(0, x, y) * (pasted - before)) : 0);
    });
}

Operation analyseHardPaste(const Step& step, const StepInput& input) {
    const PasteGeometry geometry(step, input);
    if (geometry.targetBounds.empty()) return {};
    return {.kind = Operation::Kind::Global,
            .render = [=, key = step.values().hash()](const StepInput& target, Rect region, int shrink) {
                Image result = target.pixels(region, shrink)->copy(region);
                if ((geometry.area(target, shrink) & region).empty()) return result;
                result.paste(*target.memoize(target.key().add(key).add(shrink), [&] {
                    return withSourceOf(geometry.step, target, [&](const StepInput& source) {
                        return blendHardPatch(geometry, target, shrink, source);
                    });
                }));
                return result;
            }};
}

}  // namespace

StepType paste1Step() {
    StepType type = releasedStep("paste", 1);
    type.addsColour = true;
    type.analyse = analyseHardPaste;
    type.extent = placedBoundsOf;
    type.missingInput = missingForPaste;
    type.follow = followPaste<kPaste1Methods>;
    type.refit = refitPaste;
    return type;
}

}  // namespace edgewise
