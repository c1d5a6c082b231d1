#pragma once

#include <libraw/libraw.h>

#include "core/io/metadata/metadata.h"

namespace edgewise {

/// From wherever the format keeps it, filled up with what LibRaw has found. Still to be normalised.
Metadata metadataOfRaw(std::string_view file, const libraw_data_t& raw);

}  // namespace edgewise
