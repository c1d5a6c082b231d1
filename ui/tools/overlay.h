#pragma once

#include <QPainterPath>

#include "core/image/stroke.h"
#include "ui/canvas/tool.h"

/// Draws the outlines, handles and cursors that tools put over the canvas, so that they show on any photo.
namespace edgewise {

/// Draws `path` as a white line on a wider dark one.
void paintOutline(QPainter& painter, const QPainterPath& path, Qt::PenStyle style = Qt::SolidLine);
void paintHandle(QPainter& painter, QPointF centre);
/// Draws a small square, for a point that cannot be dragged as a handle can.
void paintPin(QPainter& painter, QPointF centre);
void paintCrosshair(QPainter& painter, QPointF centre);
/// `diameter` is in the widget's pixels.
void paintBrushCursor(QPainter& painter, QPointF centre, double diameter);

/// Draws a translucent tint over what the stroke covers: red, or white if it erases.
void paintStroke(QPainter& painter, const Stroke& stroke, const ScreenMap& sourceToWidget);
/// The boundary of the area that the stroke covers, ignoring pen pressure.
QPainterPath outlineOf(const Stroke& stroke);

QPainterPath pathThrough(const std::vector<Point>& points, bool closed);

}  // namespace edgewise
