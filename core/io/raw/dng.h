#pragma once

#include "core/image/geometry.h"
#include "core/io/metadata/tiff_directory.h"

/// What a DNG file says and LibRaw does not act on. The names are those of the DNG specification 1.6.
namespace edgewise {

/// A DNG file's tags, and none for any other file.
TiffTags dngTags(std::string_view file);

/// The directory that describes the sensor's data, and not a preview.
const TiffDirectory& sensorDirectory(const TiffTags& dng);

/// Names a DNG file's storage if not every LibRaw reads it, such as "floating-point samples", for an error
/// message. Empty for ordinary DNG files and for other formats.
std::string_view unusualDngStorage(std::string_view file);

/// The sum of BaselineExposure and BaselineExposureOffset, in stops.
double baselineExposure(const TiffTags& dng);

/// The sensor's pixels that are exposed to light. The functions below count from its top left corner.
Rect activeArea(const TiffTags& dng);

/// The picture proper, without the margin that only serves demosaicing. Empty if the file names none.
Rect defaultCrop(const TiffTags& dng);

/// The corners of the frame that was chosen in the camera, as shares of the default crop.
std::array<Point, 2> defaultUserCrop(const TiffTags& dng);

}  // namespace edgewise
