#pragma once

#include "core/image/homography.h"
#include "core/image/image.h"

/// Resampling a picture through an affine or projective transform. `toSource` maps positions in the result to
/// the source.
namespace edgewise {

/// The pixels that `warpImage` reads from a picture of size `from`. Never empty.
Rect warpSource(const Homography& toSource, Rect region, Size from);

/// Makes `region` of a picture of size `frame` by Catmull-Rom interpolation; beyond the source, its edge
/// repeats. A mapping that preserves the grid moves whole pixels, and so loses nothing.
Image warpImage(const Image& source, const Homography& toSource, Rect region, Size frame);

}  // namespace edgewise
