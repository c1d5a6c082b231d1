#pragma once

#include "core/solve/matting/coarse_outline.h"

namespace edgewise {

/// How far strands are followed from an outline, in its cells.
constexpr float kStrandReach = 13;

/// The alpha of the single hairs, whiskers or twigs that stand out from an object. They are too thin for a
/// matte that is solved on a shrunk photo, and too faint to be told by their colour, so they are found by
/// their shape. `grey` is a part of a photo that is shrunk by `shrink`, in which a hair is a pixel or two
/// wide. The result has its bounds, or is no image if there are no strands.
Image findStrands(const CoarseOutline& outline, Image grey, int shrink);

}  // namespace edgewise
