#pragma once

#include "core/edit/step.h"

namespace edgewise {

/// Fills the region from around it, in colour and in alpha. It renders nothing if the region is empty. Saved
/// Paste steps fill with it too, so a new version of Remove must leave this one to them.
Operation removalOf(const Selection& region, const StepInput& input);

/// Outside this, that changes nothing.
Rect removalExtent(const Selection& region, Size photo);

}  // namespace edgewise
