#pragma once

#include "core/image/stroke.h"
#include "ui/canvas/tool.h"

/// Converts pointer and key input into the points, stroke samples and widths that a document stores.
namespace edgewise {

/// The range of a brush's width, in screen pixels.
constexpr double kSmallestBrush = 2, kLargestBrush = 300;

/// Whether the pointer has gone so far from where it was pressed that this is a drag, and not an unsteady
/// click.
bool isDrag(Point pressedAt, const Pointer& pointer);
/// Whether the pointer is near enough to a handle to take hold of it.
bool isWithinGrab(Point handle, const Pointer& pointer);

/// A polygon for the ellipse inscribed in the rectangle with these opposite corners.
std::vector<Point> ellipseIn(Point corner, Point opposite);

/// Rounds to a hundredth of a pixel, which keeps recipes short, and clamps to a million pixels each way.
Point roundedPoint(Point point);

Stroke::Sample sampleOf(const Pointer& pointer);
/// Continues a stroke to the pointer, and returns whether that changed it. A click stays a single dab, with
/// the greatest pressure that the pen reaches.
bool extendStroke(Stroke& stroke, const Pointer& pointer);
/// The stroke width for a brush `size` wide, where one unit of `size` spans `pixel` of the stroke's pixels.
/// It is rounded to a tenth and clamped to the valid range.
double strokeWidth(double size, double pixel);

/// The factor by which `[` or `]` scales a brush's size. It is 1 for any other key.
double brushSizeFactor(Qt::Key key);

}  // namespace edgewise
