#pragma once

#include <functional>

#include "core/image/image.h"
#include "core/io/metadata/tiff_directory.h"

/// What a DNG file says and LibRaw does not act on. The names are those of the DNG specification 1.6.
namespace edgewise {

/// Such as "floating-point samples". Empty for what every LibRaw reads, and for other formats.
std::string_view unusualDngStorage(std::string_view file);

/// In stops.
double baselineExposure(const TiffTags& dng);

/// The sensor's pixels that saw light. Each function below counts from its corner.
Rect activeArea(const TiffTags& dng);

/// The picture proper, without the margin that only serves demosaicing. Empty if the file names none.
Rect defaultCrop(const TiffTags& dng);

/// Which of red, green and blue the sensor measured at a pixel. Empty for a file that has all three at each.
using Mosaic = std::function<int(int x, int y)>;

/// The gains for red, green and blue that undo the lens's shading, on an even grid from corner to corner of
/// the active area. Null if the file has no GainMap or FixVignetteRadial opcode.
Image lensShading(const TiffTags& dng, const Mosaic& mosaic);

}  // namespace edgewise
