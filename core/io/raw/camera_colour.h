#pragma once

#include <libraw/libraw.h>

#include "core/io/metadata/metadata.h"
#include "core/io/raw/raw_data.h"

namespace edgewise {

/// The `primaries` and `fromXyz` of a three-colour camera, from a file that LibRaw has opened and not yet
/// processed. One that LibRaw does not know gets a typical camera's, and a warning.
RawData coloursOfCamera(const libraw_data_t& raw, Warnings& warnings);

/// The same for pixels that are in a standard colour space already, and balanced for daylight.
RawData coloursOfSpace(const Primaries& primaries);

}  // namespace edgewise
