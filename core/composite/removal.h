#pragma once

#include "core/edit/step.h"

/// Content-aware fill of a selection, for Remove and for the place that Paste moves a region from.
namespace edgewise {

/// Fills the region from around it, in colour and in alpha. It renders nothing if the region is empty. Saved
/// Paste steps fill with it too, so a new version of Remove must leave this one to them.
Operation removalOf(const Selection& region, const StepInput& input);

/// The bounds, in source pixels, outside which `removalOf` changes nothing.
Rect removalExtent(const Selection& region, Size photo);

}  // namespace edgewise
