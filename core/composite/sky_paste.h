#pragma once

#include "core/edit/step.h"

/// Paste's Sky way. The source's region is the new sky, and the step's mask is the old one.
namespace edgewise {

bool isSkyPaste(const Step& paste);

/// The source with all but its `sky` painted over in the nearest sky's colours, so that its own skyline does
/// not show through the gaps of the new one.
Image withLandFilled(const Selection& sky, const StepInput& source, Rect region, int shrink);

/// Gains in linear light that take the land a `share` of the way from the light of its old sky to that of the
/// new one. `newSky` is the pasted sky over all of the target, shrunk by `shrink`.
Rgb gainsForLand(const Selection& oldSky, const StepInput& target, const Image& newSky, int shrink,
                 float share);

/// Scales and places the new sky so that it covers the old one, with its horizon on that one's lowest part.
/// Throws Error if either is empty.
void fitSky(Step& paste, const StepInput& target);

}  // namespace edgewise
