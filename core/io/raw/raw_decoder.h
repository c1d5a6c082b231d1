#pragma once

#include "core/io/picture.h"

namespace edgewise {

/// The margin outside a DNG's DefaultCrop. Edits that were placed on a picture with it need it kept.
enum class RawBorder { Cut, Keep };

/// Nothing if the bytes are no camera raw file.
std::optional<Picture> decodeRaw(std::string_view bytes, RawBorder border, const std::stop_token& stop);

struct RawPreview {
    Bytes jpeg;  ///< The camera's own rendering; empty if the file has none in this format.
    int orientation = 1;
    Bytes exif;  ///< Of the raw file.
};
/// Nothing if the bytes are no camera raw file.
std::optional<RawPreview> previewInRaw(std::string_view bytes, const std::stop_token& stop);

}  // namespace edgewise
