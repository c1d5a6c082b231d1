#pragma once

#include "core/image/affine.h"
#include "core/image/image.h"

/// Resampling a picture through an affine transform. `toSource` maps positions in the result to the source.
namespace edgewise {

/// The pixels that `warpImage` reads from a picture of size `from`. Never empty.
Rect warpSource(const Affine& toSource, Rect region, Size from);

/// Makes `region` of a picture of size `frame` by Catmull-Rom interpolation; beyond the source, its edge
/// repeats. A mapping that preserves the grid moves whole pixels, and so loses nothing.
Image warpImage(const Image& source, const Affine& toSource, Rect region, Size frame);

}  // namespace edgewise
