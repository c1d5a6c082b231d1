#pragma once

#include "core/edit/selection.h"
#include "core/solve/matting/coarse_outline.h"

/// How a part of the object shape holds a model's outline.
namespace edgewise {

/// The outline of a part, on a photo of this size.
CoarseOutline outlineOfObject(const SelectionPart& part, Size photo);
void storeOutline(SelectionPart& part, const CoarseOutline& outline);

}  // namespace edgewise
