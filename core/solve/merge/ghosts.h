#pragma once

#include <vector>

#include "core/solve/merge/frame_light.h"

namespace edgewise {

/// For each of the whole frames, darkest first: 1 where it shows what the reference shows, and 0 on and
/// around whatever has moved. Where the reference is blown or dark, the nearest frame that agrees with it
/// stands in.
std::vector<Image> findAgreement(const std::vector<FrameLight>& frames, int reference);

}  // namespace edgewise
