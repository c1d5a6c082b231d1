#pragma once

#include "core/image/stroke.h"
#include "ui/canvas/tool.h"

/// From the pointer and the keys to what a document stores.
namespace edgewise {

/// In the screen's pixels.
constexpr double kSmallestBrush = 2, kLargestBrush = 300;

std::vector<Point> ellipseIn(Point corner, Point opposite);

/// To a hundredth of a pixel, which keeps recipes short.
Point tidy(Point point);

Stroke::Sample sampleOf(const Pointer& pointer);
/// A valid width, for a brush of `size` where each of its pixels is `pixel` of the stroke's.
double strokeWidth(double size, double pixel);

/// How much `[` or `]` changes a brush's size: 1 for any other key.
double brushGrowth(Qt::Key key);

}  // namespace edgewise
