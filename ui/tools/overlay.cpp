#include "ui/tools/overlay.h"

#include <QPainter>

namespace edgewise {
namespace {

QPainterPath centrelineOf(const Stroke& stroke) {
    // The small offset gives a single click a length, so that it is drawn.
    QPainterPath path(toQt(stroke.samples.front().at - Point{0.01, 0}));
    for (const Stroke::Sample& sample : stroke.samples) path.lineTo(toQt(sample.at));
    return path;
}

}  // namespace

void paintOutline(QPainter& painter, const QPainterPath& path, Qt::PenStyle style) {
    painter.strokePath(path, QPen(QColor(0, 0, 0, 150), 2.6));
    painter.strokePath(path, QPen(Qt::white, 1.1, style));
}

void paintHandle(QPainter& painter, QPointF centre) {
    painter.setPen(QColor(0, 0, 0, 190));
    painter.setBrush(Qt::white);
    painter.drawEllipse(centre, 5, 5);
}

void paintPin(QPainter& painter, QPointF centre) {
    painter.fillRect(QRectF(centre - QPointF(2.5, 2.5), QSizeF(5, 5)), QColor(0, 0, 0, 130));
    painter.fillRect(QRectF(centre - QPointF(1.5, 1.5), QSizeF(3, 3)), QColor(255, 255, 255, 220));
}

void paintCrosshair(QPainter& painter, QPointF centre) {
    QPainterPath cross;
    for (const QPointF arm : {QPointF(7, 0), QPointF(0, 7)}) {
        cross.moveTo(centre - arm);
        cross.lineTo(centre + arm);
    }
    paintOutline(painter, cross);
}

void paintBrushCursor(QPainter& painter, QPointF centre, double diameter) {
    QPainterPath circle;
    circle.addEllipse(centre, diameter / 2, diameter / 2);
    paintOutline(painter, circle);
}

void paintStroke(QPainter& painter, const Stroke& stroke, const ScreenMap& sourceToWidget) {
    const QColor colour =
        stroke.kind == Stroke::Kind::Erase ? QColor(255, 255, 255, 110) : QColor(255, 60, 90, 130);
    const double width = stroke.width * sourceToWidget.scaleAt(toQt(stroke.samples.front().at));
    painter.strokePath(sourceToWidget.map(centrelineOf(stroke)),
                       QPen(colour, width, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
}

QPainterPath outlineOf(const Stroke& stroke) {
    QPainterPath outline;
    outline.addEllipse(toQt(stroke.samples.front().at), stroke.width / 2, stroke.width / 2);
    if (stroke.samples.size() == 1) return outline;
    return QPainterPathStroker(QPen(Qt::white, stroke.width, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin))
        .createStroke(centrelineOf(stroke))
        .simplified();
}

QPainterPath pathThrough(const std::vector<Point>& points, bool closed) {
    QPolygonF polygon;
    for (const Point point : points) polygon << toQt(point);
    QPainterPath path;
    path.addPolygon(polygon);
    if (closed) path.closeSubpath();
    return path;
}

}  // namespace edgewise
