#pragma once

#include <libraw/libraw.h>

#include "core/io/metadata/metadata.h"

namespace edgewise {

/// Gathers a raw file's metadata from wherever its format stores it, and fills the gaps with what LibRaw has
/// found. The result is not yet normalised.
Metadata metadataOfRaw(std::string_view file, const libraw_data_t& raw);

}  // namespace edgewise
