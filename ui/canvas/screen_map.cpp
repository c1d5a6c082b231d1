#include "ui/canvas/screen_map.h"

#include <QImage>
#include <QPainter>

namespace edgewise {

QPointF ScreenMap::map(QPointF point) const {
    return resultToWidget.map(toQt(resultToPhoto.inverse(placement(fromQt(point)))));
}

QPointF ScreenMap::unmap(QPointF position) const {
    return toQt(placement.inverse()(resultToPhoto(fromQt(resultToWidget.inverted().map(position)))));
}

QPainterPath ScreenMap::map(const QPainterPath& path) const {
    const QTransform straight = toQt(resultToPhoto.projective.inverse()) * resultToWidget;
    const Distortion& lens = resultToPhoto.lens;
    if (!lens) return (toQt(placement) * straight).map(path);
    // Lines are cut into about this many pieces for each half-diagonal, so that they can bend.
    constexpr double kPieces = 24;
    const QPainterPath inPhoto = toQt(placement).map(path);
    const auto undone = [&](QPointF point) { return toQt(lens.undone(fromQt(point))); };
    QPainterPath bent;
    bent.setFillRule(path.fillRule());
    for (int i = 0; i < inPhoto.elementCount(); ++i) {
        const QPainterPath::Element to = inPhoto.elementAt(i);
        if (to.isMoveTo()) bent.moveTo(undone(to));
        if (to.isCurveTo())
            bent.cubicTo(undone(to), undone(inPhoto.elementAt(i + 1)), undone(inPhoto.elementAt(i + 2)));
        if (!to.isLineTo()) continue;
        const QLineF line(inPhoto.elementAt(i - 1), to);
        const int pieces = 1 + int(kPieces * std::min(line.length() / lens.radius, 4.));
        for (int k = 1; k <= pieces; ++k) bent.lineTo(undone(line.pointAt(double(k) / pieces)));
    }
    return straight.map(bent);
}

QTransform ScreenMap::near(QPointF point) const {
    return toQt(placement.then(resultToPhoto.inverseNear(placement(fromQt(point))))) * resultToWidget;
}

double ScreenMap::scaleAt(QPointF point) const {
    const Point inPhoto = placement(fromQt(point));
    const double scale = placement.then(resultToPhoto.inverseNear(inPhoto)).scaleAt(fromQt(point));
    // The limits matter only beyond the horizon of a perspective.
    return std::clamp(scale, 1e-3, 1e3) * resultToWidget.m11();
}

void ScreenMap::drawImage(QPainter& painter, const QRectF& area, const QImage& image) const {
    // Under a lens correction the image is drawn in pieces, each with a transform of its own.
    const int pieces = resultToPhoto.lens ? 12 : 1;
    if (image.isNull()) return;
    const QTransform toArea =
        QTransform::fromScale(area.width() / image.width(), area.height() / image.height()) *
        QTransform::fromTranslate(area.x(), area.y());
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing, false);  // It would show the seams.
    for (const Rect piece : cutIntoTiles({0, 0, image.width(), image.height()}, pieces, pieces)) {
        QPolygonF from, to;
        for (const Point corner : cornersOf(piece)) {
            from << toQt(corner);
            to << map(toArea.map(toQt(corner)));
        }
        QTransform transform;
        if (piece.empty() || !QTransform::quadToQuad(from, to, transform)) continue;
        painter.setTransform(transform);
        painter.drawImage(from.boundingRect(), image, from.boundingRect());
    }
    painter.restore();
}

Hash ScreenMap::hash() const {
    return resultToPhoto.hash().add(PixelMap(placement).hash()).add(qHash(resultToWidget));
}

}  // namespace edgewise
