#pragma once

#include <vector>

#include "core/solve/merge/frame_light.h"

namespace edgewise {

/// Ghost detection. `frames` are whole, aligned and darkest first. Returns a mask for each: 1 where it shows
/// what the reference shows, and 0 on and around whatever has moved. Where the reference is blown or dark, a
/// frame is compared instead with the nearest one that agrees with the reference.
std::vector<Image> findAgreement(const std::vector<FrameLight>& frames, int reference);

}  // namespace edgewise
