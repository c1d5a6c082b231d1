#pragma once

#include <vector>

#include "core/solve/merge/frame_light.h"

namespace edgewise {

/// The linear light of one region, from its frames, darkest first. A frame counts by its `agreement`, except
/// that a darker one still fills what is blown in those before it, as far as the second channel of its
/// `agreement` says that it saw the place.
Image blendFrames(const std::vector<FrameLight>& frames, const std::vector<Image>& agreement, int reference);

}  // namespace edgewise
