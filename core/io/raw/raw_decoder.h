#pragma once

#include "core/io/picture.h"
#include "core/io/raw/sensor_layout.h"

class LibRaw;

/// Decodes camera raw files and extracts their previews, through LibRaw.
namespace edgewise {

struct TiffTags;

/// Whether to cut off the margin outside a DNG's DefaultCrop. Edits that were placed on a picture with the
/// margin need it retained.
enum class RawBorder { Cut, Keep };

/// Returns the sensor's light, which `Picture::raw` describes, or nothing if the bytes are not a camera raw
/// file.
std::optional<Picture> decodeRaw(std::string_view bytes, RawBorder border, const std::stop_token& stop);

/// The layout of a file that LibRaw has opened, with a DNG's default crop.
SensorLayout sensorLayoutOf(LibRaw& library, const TiffTags& dng);

/// What a raw file gives without demosaicing.
struct RawPreview {
    Bytes jpeg;           ///< The camera's own rendering; empty if the file has none in this format.
    int orientation = 1;  ///< As in EXIF.
    Bytes exif;           ///< The raw file's EXIF block, not the preview's.
};
/// Returns nothing if the bytes are not a camera raw file.
std::optional<RawPreview> previewInRaw(std::string_view bytes, const std::stop_token& stop);

}  // namespace edgewise
