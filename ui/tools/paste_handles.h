#pragma once

#include <QPainterPath>

#include "core/edit/step.h"
#include "ui/canvas/tool.h"

/// The handles of a pasted object, and what dragging each does to its step. `outline` is that of its region,
/// in the source's pixels.
namespace edgewise {

struct PasteHandle {
    enum class Kind { Body, Corner, Knob, Side, Shadow };
    Kind kind = Kind::Body;
    int index = 0;  ///< Of a corner, clockwise from the top left, or of the side that follows it.
    QPointF at;     ///< In the widget's pixels.
};

/// The four corners and the knob that turns; then, if the step has them, the sides and the tip of the shadow.
std::vector<PasteHandle> handlesOf(const Step& paste, const QPainterPath& outline,
                                   const ScreenMap& photoToWidget);
/// The lines that join those handles.
QPainterPath frameOf(const std::vector<PasteHandle>& handles);

/// The step with its pivot moved to the middle of its frame, and the same placement.
Step centredPaste(Step paste, const QPainterPath& outline);
/// A centred step after a drag of the handle from `start` to the pointer, both in the photo's pixels. Nothing
/// if that would fold the frame.
std::optional<Step> draggedPaste(Step paste, const QPainterPath& outline, const PasteHandle& handle,
                                 Point start, const Pointer& pointer);
/// The step moved by whole pixels.
Step movedPaste(Step paste, Point by);

}  // namespace edgewise
