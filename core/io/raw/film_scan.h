#pragma once

#include "core/io/picture.h"

namespace edgewise {

/// Reads the NEF file of a Nikon Coolscan, which holds a finished RGB picture that LibRaw misjudges. It is
/// given as a raw file that `isRendered`.
Picture decodeFilmScan(std::string_view file, int orientation, const std::stop_token& stop);

}  // namespace edgewise
