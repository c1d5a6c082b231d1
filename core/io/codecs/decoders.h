#pragma once

#include <optional>

#include "core/io/picture.h"

/// One decoder for each library. Only `decodePicture` calls them.
namespace edgewise {

enum class VipsFormat { Jpeg, Png, Tiff, WebP, Heif, JpegXl, Bmp, Radiance };

Picture decodeWithVips(VipsFormat format, std::string_view bytes, const std::stop_token& stop);
Picture decodeExr(std::string_view bytes, const std::stop_token& stop);
Picture decodePfm(std::string_view bytes, const std::stop_token& stop);

/// Nothing if the bytes are not a camera raw file; throws if they are one and it is damaged.
std::optional<Picture> decodeRaw(std::string_view bytes, const std::stop_token& stop);

}  // namespace edgewise
