#pragma once

#include "core/edit/step.h"

namespace edgewise {

/// Renders the photo with the region filled from around it. Empty if the region is. Saved Paste steps fill
/// with it too, so a new version of Remove must leave this one to them.
Operation::Render removalOf(const Selection& region, const StepInput& input);

/// Outside this, that changes nothing.
Rect removalExtent(const Selection& region, Size photo);

}  // namespace edgewise
