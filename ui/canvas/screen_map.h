#pragma once

#include <QPainterPath>
#include <QTransform>

#include "core/image/pixel_map.h"

class QImage;
class QPainter;

namespace edgewise {

inline QPointF toQt(Point point) {
    return {point.x, point.y};
}
inline Point fromQt(QPointF point) {
    return {point.x(), point.y()};
}

inline QTransform toQt(const Homography& map) {
    const auto [x, y, origin] = map.numerator;
    return {x.x, x.y, map.slope.x, y.x, y.y, map.slope.y, origin.x, origin.y, map.depthAtOrigin};
}

/// Where the pixels that edits count in show on a canvas. A lens correction bends them, so no QTransform can
/// say that for the whole picture.
struct ScreenMap {
    PixelMap resultToPhoto;
    QTransform resultToWidget;
    Homography placement;  ///< From the edit's pixels to the photo's. See `Tool::placement`.

    QPointF map(QPointF point) const;
    QPainterPath map(const QPainterPath& path) const;
    /// The inverse of `map`.
    QPointF unmap(QPointF position) const;
    /// The transform that agrees with the map around a point.
    QTransform near(QPointF point) const;
    /// The size on the screen of the pixel at a point.
    double scaleAt(QPointF point) const;
    /// Draws an image that covers `area` of the edit's pixels.
    void drawImage(QPainter& painter, const QRectF& area, const QImage& image) const;
    Hash hash() const;
};

}  // namespace edgewise
