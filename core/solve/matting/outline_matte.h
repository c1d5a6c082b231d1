#pragma once

#include <stop_token>

#include "core/image/primaries.h"
#include "core/solve/matting/coarse_outline.h"

namespace edgewise {

/// What an outline surrounds, which decides how far colours may overrule it.
enum class Outlined {
    Solid,
    Openwork,        ///< Such as a bush, through which the ground shows.
    BeforeBackdrop,  ///< Anything that stands before a plain ground, like a sky.
};

/// Solves the alpha of what a model has outlined, with the bounds of `photo`, which is a part of one that is
/// shrunk by `shrink`. `fuzz` is as in Strands.
Image alphaOfOutline(const CoarseOutline& outline, const cv::Mat1f& fuzz, Outlined thing, const Image& photo,
                     const Primaries& primaries, int shrink, const std::stop_token& stop);

}  // namespace edgewise
