#pragma once

#include "core/edit/shape.h"
#include "core/filter/guided_enlarge.h"

/// What the shapes of selections share.
namespace edgewise {

/// Adds `coverage` to `total`, or takes it away, as the part says.
void combine(Image& total, const Image& coverage, const SelectionPart& part);

/// The same for a part that is solved on a small copy: that is remembered, and enlarged along the photo's
/// edges.
void combineSolved(Image& total, const SelectionPart& part, const StepInput& photo, int shrink,
                   const std::function<CoarseField()>& solve);

}  // namespace edgewise
