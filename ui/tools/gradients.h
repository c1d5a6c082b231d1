#pragma once

#include "core/edit/selection.h"
#include "ui/canvas/tool.h"

/// Creates, edits and draws the linear and radial gradient parts of a selection. Points are in the
/// selection's pixels.
namespace edgewise {

/// The arguments are the ends of a drag, from where the gradient is solid to where it has faded out.
SelectionPart linearGradient(Point from, Point to);
SelectionPart radialGradient(Point centre, Point corner);

/// The draggable points of a gradient: its centre, which moves all of it, and then a linear gradient's two
/// ends or the ends of a radial one's x and y axes. Other shapes have none.
std::vector<Point> handlesOf(const SelectionPart& part);
/// `handle` is an index into `handlesOf(part)`.
void moveHandle(SelectionPart& part, std::size_t handle, Point to);
void paintGradient(QPainter& painter, const SelectionPart& part, const ScreenMap& toWidget);

}  // namespace edgewise
