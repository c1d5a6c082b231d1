#include "ui/tools/paste_handles.h"

#include "core/composite/shadow.h"
#include "core/composite/sky_paste.h"
#include "ui/tools/gestures.h"

namespace edgewise {
namespace {

using HandleKind = PasteHandle::Kind;

/// The frame's corners in the source, and where they are pulled to before the step's pose.
std::pair<Quad, Quad> frameCorners(const Step& paste, const QPainterPath& outline) {
    const QRectF box = outline.boundingRect();
    const Quad own = cornersOf(enclosing(fromQt(box.topLeft()), fromQt(box.bottomRight())));
    return pulledCornersOf(paste).value_or(std::pair(own, own));
}

Point middleOfSide(const Quad& corners, int side) {
    return (corners[side % 4] + corners[(side + 1) % 4]) * 0.5;
}

/// The middle of the placed object's base, and its height, in the photo's pixels.
std::pair<Point, double> stanceOf(const Step& paste, const QPainterPath& outline) {
    const QRectF box = toQt(placementOf(paste)).map(outline).boundingRect();
    return {{box.center().x(), box.bottom()}, std::max(box.height(), 1.)};
}

std::optional<Step> withCornersPulled(Step paste, const QPainterPath& outline, const PasteHandle& handle,
                                      Point by, bool isFree) {
    auto [from, to] = frameCorners(paste, outline);
    const Affine unposed = poseOf(paste).inverse();
    by = unposed(by) - unposed(Point());
    if (!isFree) {
        const Point outwards = middleOfSide(to, handle.index) - middleOfSide(to, handle.index + 2);
        by = outwards * ((by.x * outwards.x + by.y * outwards.y) / std::pow(outwards.length() + 1e-6, 2));
    }
    for (int i = handle.index; i <= handle.index + int(handle.kind == HandleKind::Side); ++i)
        to[i % 4] = roundedPoint(to[i % 4] + by);
    if (!isConvex(from) || !isConvex(to)) return std::nullopt;
    return paste.set("corners", Points{from[0], from[1], from[2], from[3], to[0], to[1], to[2], to[3]});
}

}  // namespace

std::vector<PasteHandle> handlesOf(const Step& paste, const QPainterPath& outline,
                                   const ScreenMap& photoToWidget) {
    // In the widget's pixels: the knob's distance from the frame, and the least side that has a handle.
    constexpr double kKnobDistance = 26, kShortestSide = 36;
    Quad corners = frameCorners(paste, outline).second;
    for (Point& corner : corners) corner = fromQt(photoToWidget.map(toQt(poseOf(paste)(corner))));
    std::vector<PasteHandle> handles;
    handles.reserve(10);
    for (int i = 0; i < 4; ++i) handles.push_back({HandleKind::Corner, i, toQt(corners[i])});
    const Point top = middleOfSide(corners, 0), up = top - middleOfSide(corners, 2);
    handles.push_back({HandleKind::Knob, 0, toQt(top + up * (kKnobDistance / (up.length() + 1e-6)))});
    if (!paste.type->parameter("corners")) return handles;
    for (int i = 0; i < 4; ++i) {
        if ((corners[i] - corners[(i + 1) % 4]).length() >= kShortestSide)
            handles.push_back({HandleKind::Side, i, toQt(middleOfSide(corners, i))});
    }
    if (paste["shadow"] > 0 && !isSkyPaste(paste)) {
        const auto [foot, height] = stanceOf(paste, outline);
        handles.push_back(
            {HandleKind::Shadow, 0, photoToWidget.map(toQt(foot + shadowDirectionOf(paste) * height))});
    }
    return handles;
}

QPainterPath frameOf(const std::vector<PasteHandle>& handles) {
    QPainterPath lines;
    lines.addPolygon({handles[0].at, handles[1].at, handles[2].at, handles[3].at, handles[0].at});
    lines.moveTo((handles[0].at + handles[1].at) / 2);
    lines.lineTo(handles[4].at);
    if (handles.back().kind == HandleKind::Shadow) {
        lines.moveTo((handles[2].at + handles[3].at) / 2);
        lines.lineTo(handles.back().at);
    }
    return lines;
}

Step movedPaste(Step paste, Point by) {
    return paste.setNearest("x", std::round(paste["x"] + by.x))
        .setNearest("y", std::round(paste["y"] + by.y));
}

Step centredPaste(Step paste, const QPainterPath& outline) {
    if (outline.isEmpty()) return paste;
    const Quad corners = frameCorners(paste, outline).second;
    const Point middle = fromQt(toQt((corners[0] + corners[2]) * 0.5).toPoint()),
                placed = poseOf(paste)(middle);
    paste.setNearest("pivot-x", middle.x).setNearest("pivot-y", middle.y);
    return movedPaste(paste, placed - poseOf(paste)(middle));
}

std::optional<Step> draggedPaste(Step paste, const QPainterPath& outline, const PasteHandle& handle,
                                 Point start, const Pointer& pointer) {
    const bool isFree =
        pointer.modifiers & (Qt::ControlModifier | Qt::AltModifier) && paste.type->parameter("corners");
    const bool snaps = pointer.modifiers & Qt::ShiftModifier;
    const Point centre{paste["pivot-x"] + paste["x"], paste["pivot-y"] + paste["y"]};
    const Point by = pointer.at - start, from = start - centre, to = pointer.at - centre;
    switch (handle.kind) {
        case HandleKind::Body:
            return movedPaste(paste, !snaps                            ? by
                                     : std::abs(by.x) > std::abs(by.y) ? Point{by.x, 0}
                                                                       : Point{0, by.y});
        case HandleKind::Side: return withCornersPulled(paste, outline, handle, by, isFree);
        case HandleKind::Corner:
            if (isFree) return withCornersPulled(paste, outline, handle, by, true);
            return paste.setNearest(
                "scale", std::round(1000 * paste["scale"] * to.length() / (from.length() + 1e-6)) / 1000);
        case HandleKind::Shadow:
            setShadowDirection(paste, shadowDirectionOf(paste) + by * (1 / stanceOf(paste, outline).second));
            return paste;
        default: break;
    }
    const double angle =
        paste["angle"] + (std::atan2(to.y, to.x) - std::atan2(from.y, from.x)) * 180 / std::numbers::pi;
    const double stepsPerDegree = snaps ? 1. / 15 : 10;
    return paste.setNearest("angle",
                            std::round(std::remainder(angle, 360) * stepsPerDegree) / stepsPerDegree);
}

}  // namespace edgewise
