#pragma once

#include "core/solve/perspective/camera_angles.h"
#include "ui/canvas/tool.h"

/// Lines that the user draws along things that should be vertical or horizontal, in source pixels. A drag
/// moves the `to` end of the last one.
namespace edgewise {

/// Makes the guide with an end under the pointer the last, or else starts a new one.
void takeGuide(std::vector<Segment>& guides, const Pointer& pointer);
/// Ends a drag. A guide that is too short to have a direction goes.
void dropGuide(std::vector<Segment>& guides, const Pointer& pointer);
void paintGuides(QPainter& painter, const std::vector<Segment>& guides, const ScreenMap& sourceToWidget);

}  // namespace edgewise
