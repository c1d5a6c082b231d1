#include "core/composite/paste_geometry.h"

#include <opencv2/imgproc.hpp>

#include "core/composite/sky_paste.h"
#include "core/edit/coverage.h"
#include "core/edit/filter_parameters.h"
#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"
#include "core/image/warp.h"
#include "core/solve/poisson/membrane.h"

namespace edgewise {

std::optional<std::pair<Quad, Quad>> pulledCornersOf(const Step& paste) {
    if (!paste.type->parameter("corners") || paste.points("corners").size() != 8) return std::nullopt;
    const Points& points = paste.points("corners");
    const Quad from{points[0], points[1], points[2], points[3]},
        to{points[4], points[5], points[6], points[7]};
    return isConvex(from) && isConvex(to) ? std::optional(std::pair(from, to)) : std::nullopt;
}

Homography placementOf(const Step& paste) {
    const auto corners = pulledCornersOf(paste);
    return corners ? Homography(corners->first, corners->second).then(poseOf(paste)) : poseOf(paste);
}

Affine poseOf(const Step& paste) {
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

PasteGeometry::View PasteGeometry::View::mirrored(int across, int down) const {
    const Point farEdges{across > 0 ? 2. * sourceFrame.width : 0, down > 0 ? 2. * sourceFrame.height : 0};
    View view = *this;
    view.toSource =
        toSource.then(Affine::scale(across == 0 ? 1 : -1, down == 0 ? 1 : -1).then(Affine::shift(farEdges)));
    view.area = area & view.toSource.inverse()(sourceFrame.rect());
    if (!view.area.empty()) view.read = warpSource(view.toSource, view.area, sourceFrame);
    return view;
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
      sourceBounds(withSourceOf(step, input, std::bind_front(objectBounds, step.selection("region")))),
      targetBounds(sourceBounds.empty() ? Rect() : placementOf(step)(sourceBounds) & input.size().rect()),
      scale(step["scale"]) {
    const auto doubledArea = [](const Quad& quad) {
        const Point one = quad[2] - quad[0], other = quad[3] - quad[1];
        return one.x * other.y - one.y * other.x;
    };
    if (const auto corners = pulledCornersOf(step))
        scale *= std::sqrt(doubledArea(corners->second) / doubledArea(corners->first));
}

Rect PasteGeometry::area(const StepInput& target, int shrink) const {
    return targetBounds.empty() ? Rect()
                                : targetBounds.shrunk(shrink).grown(2 + blendRadiusOf(step, shrink)) &
                                      target.size().shrunk(shrink).rect();
}

PasteGeometry::View PasteGeometry::viewOf(const StepInput& source, const StepInput& target, Rect part,
                                          int shrink) const {
    const int sourceShrink = int(std::clamp(shrink / scale + 1e-6, 1., double(kLongestSide)));
    const Size from = source.size().shrunk(sourceShrink);
    const Homography toSource = placementOf(step).inverse().between(shrink, sourceShrink);
    return {part,    warpSource(toSource, part, from), target.size().shrunk(shrink), from, sourceShrink,
            toSource};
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
    if (step.type->parameter("corners") && !step.points("corners").empty() && !pulledCornersOf(step))
        return MissingInput{"corners", "must be eight points: two convex quadrilaterals, each clockwise"};
    if (isSkyPaste(step) && step.mask.empty())
        return MissingInput{"mask", "is required with --mode sky, and is white on the old sky"};
    if (!step.selection("region").empty() || (source && source->picture.alpha)) return std::nullopt;
    return MissingInput{"region", "is required unless the source has transparency"};
}

void refitPaste(Step& paste, const Step& before, Point scale) {
    if (!before.file("source")) return;
    for (const std::string_view key : {"region", "pivot-x", "pivot-y"}) paste.set(key, before.value(key));
    if (paste.type->parameter("corners")) paste.set("corners", before.value("corners"));
    paste.setNearest("x", paste["x"] + (scale.x - 1) * before["pivot-x"])
        .setNearest("y", paste["y"] + (scale.y - 1) * before["pivot-y"])
        .setNearest("scale", before["scale"] * std::sqrt(scale.x * scale.y));
}

}  // namespace edgewise
