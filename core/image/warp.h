#pragma once

#include "core/image/pixel_map.h"
#include "core/image/runs.h"

/// Resampling a picture through a transform, with or without a lens's distortion. `toSource` maps positions
/// in the result to the source.
namespace edgewise {

/// The pixels that `warpImage` reads from a picture of size `from`. Never empty.
Rect warpSource(const PixelMap& toSource, Rect region, Size from);

/// Makes `region` of a picture of size `frame` by Catmull-Rom interpolation; beyond the source, its edge
/// repeats. A mapping that preserves the grid moves whole pixels, and so loses nothing.
Image warpImage(const Image& source, const PixelMap& toSource, Rect region, Size frame);
/// The same for one channel, which is written into `result`.
void warpChannel(const Image& source, int channel, const PixelMap& toSource, Image& result);
/// The same a run at a time, for a map that does not preserve the grid.
RunFunction warpingReader(SharedImage source, const PixelMap& toSource);

}  // namespace edgewise
