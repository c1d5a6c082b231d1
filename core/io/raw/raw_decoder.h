#pragma once

#include "core/io/picture.h"

namespace edgewise {

/// Nothing if the bytes are no camera raw file.
std::optional<Picture> decodeRaw(std::string_view bytes, const std::stop_token& stop);

}  // namespace edgewise
