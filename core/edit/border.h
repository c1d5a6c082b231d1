#pragma once

#include "core/edit/operation.h"

namespace edgewise {

/// The picture inside a plain border, such as a print's margin or a letterbox, with a little to spare; the
/// whole picture if there is none. A border has one colour, ends abruptly along a straight line, and lies on
/// opposite sides, which tells it from a sky above a horizon. Only a few narrow strips are read.
Rect insideBorder(const StepInput& input);

}  // namespace edgewise
