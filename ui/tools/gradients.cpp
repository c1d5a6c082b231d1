#include "ui/tools/gradients.h"

#include <QPainter>

#include "core/document/registry.h"
#include "ui/tools/gestures.h"
#include "ui/tools/overlay.h"

namespace edgewise {
namespace {

void setPlace(SelectionPart& part, const std::string& prefix, Point at) {
    part.set(prefix + "x", tidy(at).x).set(prefix + "y", tidy(at).y);
}

void setRadius(SelectionPart& part, std::string_view key, double radius) {
    part.set(key, part.parameter(key).nearest(std::round(radius)));
}

/// From the ellipse's own axes to the selection's pixels.
Affine axesOf(const SelectionPart& radial) {
    return Affine::turn(radial["angle"]).then(Affine::shift({radial["x"], radial["y"]}));
}

}  // namespace

SelectionPart linearGradient(Point from, Point to) {
    SelectionPart part = makePart("linear");
    setPlace(part, "", from);
    setPlace(part, "to-", to);
    return part;
}

SelectionPart radialGradient(Point centre, Point corner) {
    constexpr double kThinnest = 0.5;  // A level drag must not give a sliver.
    SelectionPart part = makePart("radial");
    const Point way = (corner - centre) * std::numbers::sqrt2;
    const double longest = (corner - centre).length();
    setPlace(part, "", centre);
    setRadius(part, "radius-x", std::clamp(std::abs(way.x), kThinnest * longest, longest));
    setRadius(part, "radius-y", std::clamp(std::abs(way.y), kThinnest * longest, longest));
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
    const Point way = to - old[0];
    if (isA(part, "linear")) {
        if (handle != 2) setPlace(part, "", handle == 0 ? old[1] + way : to);
        if (handle != 1) setPlace(part, "to-", handle == 0 ? old[2] + way : to);
    } else if (handle == 0) {
        setPlace(part, "", to);
    } else {
        setRadius(part, handle == 1 ? "radius-x" : "radius-y", way.length());
        const double angle = std::atan2(way.y, way.x) * 180 / std::numbers::pi - (handle == 1 ? 0 : 90);
        part.set("angle", std::round(std::remainder(angle, 360)));
    }
}

void paintGradient(QPainter& painter, const SelectionPart& part, const QTransform& toWidget) {
    const std::vector<Point> handles = handlesOf(part);
    if (handles.empty()) return;
    QPainterPath lines;
    if (isA(part, "radial")) {
        lines.addEllipse(QPointF(), part["radius-x"], part["radius-y"]);
        lines = (toQt(axesOf(part)) * toWidget).map(lines);
    } else {
        constexpr double kBeyondAnyScreen = 5000;
        const QLineF axis(toWidget.map(toQt(handles[1])), toWidget.map(toQt(handles[2])));
        const QPointF across = QPointF(-axis.dy(), axis.dx()) * (kBeyondAnyScreen / (axis.length() + 1e-6));
        for (const QPointF end : {axis.p1(), axis.p2()})
            lines.addPolygon(QPolygonF{end - across, end + across});
    }
    painter.setOpacity(0.6);
    paintOutline(painter, lines);
    painter.setOpacity(1);
    for (const Point handle : handles) paintHandle(painter, toWidget.map(toQt(handle)));
}

}  // namespace edgewise
