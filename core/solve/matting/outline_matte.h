#pragma once

#include <stop_token>

#include "core/image/primaries.h"
#include "core/solve/matting/coarse_outline.h"

namespace edgewise {

/// Solves the alpha of what a model has outlined, with the bounds of `photo`, which is a part of one that is
/// shrunk by `shrink`. `isBeforeBackdrop` says that what is outside the outline is plain, like a sky. `fuzz`
/// is as in Strands.
Image alphaOfOutline(const CoarseOutline& outline, const cv::Mat1f& fuzz, bool isBeforeBackdrop,
                     const Image& photo, const Primaries& primaries, int shrink, const std::stop_token& stop);

}  // namespace edgewise
