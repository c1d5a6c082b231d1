#pragma once

#include "core/edit/selection.h"
#include "ui/canvas/tool.h"

/// The handles of a selection's linear and radial parts. Points are in the selection's pixels.
namespace edgewise {

/// Both are drawn from where they are solid to where they have faded.
SelectionPart linearGradient(Point from, Point to);
SelectionPart radialGradient(Point centre, Point corner);

/// The first moves all of it. There are none for other shapes.
std::vector<Point> handlesOf(const SelectionPart& part);
void moveHandle(SelectionPart& part, std::size_t handle, Point to);
void paintGradient(QPainter& painter, const SelectionPart& part, const QTransform& toWidget);

}  // namespace edgewise
