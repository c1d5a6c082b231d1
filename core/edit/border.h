#pragma once

#include "core/edit/operation.h"

namespace edgewise {

/// Returns the area inside a plain border, such as a print's margin or a letterbox, inset a little further;
/// or the whole picture if there is no border. A border has one colour, ends abruptly along a straight line,
/// and lies on opposite sides, which distinguishes it from a sky above a horizon. Only a few narrow strips
/// are read.
Rect insideBorder(const StepInput& input);

}  // namespace edgewise
