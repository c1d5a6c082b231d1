#include "ui/tools/gradients.h"

#include <QPainter>

#include "core/document/registry.h"
#include "ui/tools/gestures.h"
#include "ui/tools/overlay.h"

namespace edgewise {
namespace {

void setPosition(SelectionPart& part, const std::string& prefix, Point at) {
    part.set(prefix + "x", roundedPoint(at).x).set(prefix + "y", roundedPoint(at).y);
}

void setRadius(SelectionPart& part, std::string_view key, double radius) {
    part.set(key, part.parameter(key).nearest(std::round(radius)));
}

/// Maps from the ellipse's own axes to the selection's pixels.
Affine axesOf(const SelectionPart& radial) {
    return Affine::turn(radial["angle"]).then(Affine::shift({radial["x"], radial["y"]}));
}

}  // namespace

SelectionPart linearGradient(Point from, Point to) {
    SelectionPart part = makePart("linear");
    setPosition(part, "", from);
    setPosition(part, "to-", to);
    return part;
}

SelectionPart radialGradient(Point centre, Point corner) {
    // The least radius as a fraction of the drag's length, so that a horizontal drag gives no sliver.
    constexpr double kLeastRadiusFraction = 0.5;
    SelectionPart part = makePart("radial");
    const Point offset = (corner - centre) * std::numbers::sqrt2;
    const double longest = (corner - centre).length();
    setPosition(part, "", centre);
    setRadius(part, "radius-x", std::clamp(std::abs(offset.x), kLeastRadiusFraction * longest, longest));
    setRadius(part, "radius-y", std::clamp(std::abs(offset.y), kLeastRadiusFraction * longest, longest));
    return part;
}

std::vector<Point> handlesOf(const SelectionPart& part) {
    if (isA(part, "radial"))
        return {axesOf(part)(Point()), axesOf(part)(Point{part["radius-x"], 0}),
                axesOf(part)(Point{0, part["radius-y"]})};
    if (!isA(part, "linear")) return {};
    const Point from{part["x"], part["y"]}, to{part["to-x"], part["to-y"]};
    return {(from + to) * 0.5, from, to};
}

void moveHandle(SelectionPart& part, std::size_t handle, Point to) {
    const std::vector<Point> old = handlesOf(part);
    const Point offset = to - old[0];
    if (isA(part, "linear")) {
        if (handle != 2) setPosition(part, "", handle == 0 ? old[1] + offset : to);
        if (handle != 1) setPosition(part, "to-", handle == 0 ? old[2] + offset : to);
    } else if (handle == 0) {
        setPosition(part, "", to);
    } else {
        setRadius(part, handle == 1 ? "radius-x" : "radius-y", offset.length());
        const double angle = std::atan2(offset.y, offset.x) * 180 / std::numbers::pi - (handle == 1 ? 0 : 90);
        part.set("angle", std::round(std::remainder(angle, 360)));
    }
}

void paintGradient(QPainter& painter, const SelectionPart& part, const ScreenMap& toWidget) {
    const std::vector<Point> handles = handlesOf(part);
    if (handles.empty()) return;
    QPainterPath lines;
    if (isA(part, "radial")) {
        lines.addEllipse(QPointF(), part["radius-x"], part["radius-y"]);
        lines = toWidget.map(toQt(axesOf(part)).map(lines));
    } else {
        // In screen pixels. It is long enough for the lines to cross any screen.
        constexpr double kGuideHalfLength = 5000;
        const QLineF axis(toWidget.map(toQt(handles[1])), toWidget.map(toQt(handles[2])));
        const QPointF across = QPointF(-axis.dy(), axis.dx()) * (kGuideHalfLength / (axis.length() + 1e-6));
        for (const QPointF end : {axis.p1(), axis.p2()})
            lines.addPolygon(QPolygonF{end - across, end + across});
    }
    painter.setOpacity(0.6);
    paintOutline(painter, lines);
    painter.setOpacity(1);
    for (const Point handle : handles) paintHandle(painter, toWidget.map(toQt(handle)));
}

}  // namespace edgewise
