#pragma once

#include <QPainterPath>

#include "core/image/stroke.h"
#include "ui/canvas/tool.h"

/// Marks that stay readable on any photo.
namespace edgewise {

/// White on a dark line.
void paintOutline(QPainter& painter, const QPainterPath& path, Qt::PenStyle style = Qt::SolidLine);
void paintHandle(QPainter& painter, QPointF centre);
/// `diameter` is in the widget's pixels.
void paintBrushCursor(QPainter& painter, QPointF centre, double diameter);

/// A veil over what the stroke covers: red, or white if it erases.
void paintStroke(QPainter& painter, const Stroke& stroke, const QTransform& sourceToWidget);
QPainterPath outlineOf(const Stroke& stroke);

QPainterPath pathThrough(const std::vector<Point>& points, bool closed);

}  // namespace edgewise
