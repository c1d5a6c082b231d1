#include "core/composite/paste_geometry.h"

#include <opencv2/imgproc.hpp>

#include "core/edit/coverage.h"
#include "core/edit/filter_parameters.h"
#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"
#include "core/image/warp.h"
#include "core/solve/poisson/membrane.h"

namespace edgewise {
namespace {

/// Slightly generous bounds of all that is selected in the source. Without a selection, a source with alpha
/// is taken whole.
Rect regionBounds(const Step& step, const StepInput& source) {
    if (step.selection("region").empty()) return source.hasAlpha() ? source.size().rect() : Rect();
    const int shrink = source.size().shrinkToFit(kCoverageOverviewPixels);
    const Rect box =
        fromCv(cv::boundingRect(asMat(*coverageOverview(step.selection("region"), source, shrink)) > 0));
    const int margin = 3 + int(std::max(step.selection("region").grow, 0.)) / shrink;
    return box.empty() ? Rect() : box.grown(margin).enlarged(shrink) & source.size().rect();
}

}  // namespace

Affine placementOf(const Step& paste) {
    const Point pivot{paste["pivot-x"], paste["pivot-y"]};
    const double scale = paste["scale"];
    return Affine::shift(pivot * -1)
        .then(Affine::scale(paste.isOn("flip") ? -scale : scale, scale))
        .then(Affine::turn(paste["angle"]))
        .then(Affine::shift(pivot + Point{paste["x"], paste["y"]}));
}

Image PasteGeometry::View::warped(const Image& source) const {
    return warpImage(source, toSource, area, frame);
}

void PasteGeometry::View::markAbsent(Image& roles) const {
    for (int y = area.top; y < area.bottom; ++y) {
        // A row is a straight line in the source, so it can leave it only at its ends.
        const auto mark = [&](int x) {
            const Point at = toSource(Point{x + 0.5, y + 0.5});
            const bool absent =
                at.x < 0 || at.y < 0 || at.x >= sourceFrame.width || at.y >= sourceFrame.height;
            if (absent) roles(0, x, y) = Membrane::kAbsent;
            return absent;
        };
        int left = area.left, right = area.right - 1;
        while (left <= right && mark(left)) ++left;
        while (left < right && mark(right)) --right;
    }
}

PasteGeometry::PasteGeometry(const Step& paste, const StepInput& input)
    : step(paste),
      sourceBounds(withSource(input, std::bind_front(regionBounds, std::cref(step)))),
      targetBounds(sourceBounds.empty() ? Rect() : placementOf(step)(sourceBounds) & input.size().rect()) {}

Rect PasteGeometry::area(const StepInput& target, int shrink) const {
    return targetBounds.empty() ? Rect()
                                : targetBounds.shrunk(shrink).grown(2 + blendRadiusOf(step, shrink)) &
                                      target.size().shrunk(shrink).rect();
}

PasteGeometry::View PasteGeometry::viewOf(const StepInput& source, const StepInput& target, Rect part,
                                          int shrink) const {
    const int sourceShrink = std::max(1, int(shrink / step["scale"] + 1e-6));
    const Size from = source.size().shrunk(sourceShrink);
    const Affine toSource = placementOf(step).inverse().between(shrink, sourceShrink);
    return {part,    warpSource(toSource, part, from), target.size().shrunk(shrink), from, sourceShrink,
            toSource};
}

Rect PasteGeometry::selectedIn(const View& view) const {
    return sourceBounds.shrunk(view.sourceShrink).grown(4) & view.sourceFrame.rect();
}

void PasteGeometry::convert(Image& colour, const StepInput& source, const StepInput& target) const {
    convertPrimaries(colour, source.photo().primaries, target.photo().primaries);
    if (step.is("mode", "texture"))
        colour = computeImage(colour, 3, [&](int, int x, int y) { return greyAt(colour, x, y); });
}

int blendRadiusOf(const Step& paste, int shrink) {
    const bool isWide =
        paste.type->parameter("radius") && paste.is("mode", "seamless") && paste["radius"] > 0;
    return isWide ? draftRadius(paste.whole("radius"), shrink) : 0;
}

Rect placedBoundsOf(const Step& paste, Size photo) {
    constexpr int kResampling = 4;  // Pixels by which shrinking and warping can move the region's edge.
    const Size source = paste.file("source") ? paste.file("source")->picture.size() : photo;
    const Rect sourceBounds =
        paste.selection("region").empty() ? source.rect() : boundsOf(paste.selection("region"), source);
    return sourceBounds.empty() ? Rect()
                                : placementOf(paste)(sourceBounds.grown(kResampling))
                                          .grown(kResampling + blendRadiusOf(paste, 1)) &
                                      photo.rect();
}

Image fadeFromRim(const Image& roles, float edge) {
    cv::Mat1f depth;
    cv::distanceTransform(asMat(roles) != Membrane::kFixed, depth, cv::DIST_L2, cv::DIST_MASK_5);
    const Rect area = roles.bounds();
    return computeImage(roles, 1, [&](int, int x, int y) {
        return smoothStep(0, edge + 1, depth(y - area.top, x - area.left));
    });
}

std::optional<MissingInput> missingForPaste(const Step& step) {
    const Source& source = step.file("source");
    if (source && step.type->parameter("fill") && step.isOn("fill"))
        return MissingInput{"fill", "is for moving within one photo, and cannot go with --source"};
    if (!step.selection("region").empty() || (source && source->picture.alpha)) return std::nullopt;
    return MissingInput{"region", "is required unless the source has transparency"};
}

void refitPaste(Step& paste, const Step& before, Point scale) {
    if (!before.file("source")) return;
    for (const std::string_view key : {"region", "pivot-x", "pivot-y"}) paste.set(key, before.value(key));
    paste.setNearest("x", paste["x"] + (scale.x - 1) * before["pivot-x"])
        .setNearest("y", paste["y"] + (scale.y - 1) * before["pivot-y"])
        .setNearest("scale", before["scale"] * std::sqrt(scale.x * scale.y));
}

}  // namespace edgewise
