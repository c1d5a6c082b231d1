#pragma once

#include <vector>

#include "core/solve/merge/frame_light.h"

namespace edgewise {

/// Merges one region of a bracket's frames, given darkest first, into linear light. `reference` is an index.
///
/// Each frame has an `agreement` of two channels: how far it shows the same scene as the reference, and how
/// far the pixel lies inside the frame. The first scales the frame's weight. But where the reference and the
/// frames between are blown, a darker frame fills in even if it disagrees, as far as the second allows.
Image blendFrames(const std::vector<FrameLight>& frames, const std::vector<Image>& agreement, int reference);

}  // namespace edgewise
