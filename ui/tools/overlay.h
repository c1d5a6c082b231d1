#pragma once

#include <QPainterPath>

#include "core/image/stroke.h"
#include "ui/canvas/tool.h"

/// Marks that stay readable on any photo, and small sums that tools share.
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
std::vector<Point> ellipseIn(Point corner, Point opposite);

/// To a hundredth of a pixel, which keeps recipes short.
Point tidy(Point point);

Stroke::Sample sampleOf(const Pointer& pointer);
/// A valid width, for a brush of `size` where each of its pixels is `pixel` of the stroke's.
double strokeWidth(double size, double pixel);

/// How much `[` or `]` changes a brush's size: 1 for any other key.
double brushGrowth(Qt::Key key);

}  // namespace edgewise
