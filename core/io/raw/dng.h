#pragma once

#include <functional>

#include "core/image/image.h"
#include "core/io/metadata/tiff_directory.h"

/// What a DNG file says and LibRaw does not act on. The names are those of the DNG specification 1.6.
namespace edgewise {

/// Names a DNG file's storage if not every LibRaw reads it, such as "floating-point samples", for an error
/// message. Empty for ordinary DNG files and for other formats.
std::string_view unusualDngStorage(std::string_view file);

/// The sum of BaselineExposure and BaselineExposureOffset, in stops.
double baselineExposure(const TiffTags& dng);

/// The sensor's pixels that are exposed to light. The functions below count from its top left corner.
Rect activeArea(const TiffTags& dng);

/// The picture proper, without the margin that only serves demosaicing. Empty if the file names none.
Rect defaultCrop(const TiffTags& dng);

/// The colour filter array: gives 0, 1 or 2 for a site that measures red, green or blue. It is empty for a
/// file that has all three at each pixel.
using Mosaic = std::function<int(int x, int y)>;

/// The gains for red, green and blue that undo the lens's shading, on an even grid from corner to corner of
/// the active area. Null if the file has no GainMap or FixVignetteRadial opcode.
Image lensShading(const TiffTags& dng, const Mosaic& mosaic);

}  // namespace edgewise
