#pragma once

#include <libraw/libraw.h>

#include "core/io/metadata/metadata.h"
#include "core/io/metadata/tiff_directory.h"
#include "core/io/raw/raw_data.h"

/// Finds the colour matrices of a raw file's sensor.
namespace edgewise {

/// Returns the `primaries` and `fromXyz` of a three-colour camera, from a file that LibRaw has opened and not
/// yet processed. A camera that LibRaw does not know gets approximate ones, and a warning.
RawData coloursOfCamera(const libraw_data_t& raw, Warnings& warnings);

/// The same for pixels that are in a standard colour space already, and balanced for daylight.
RawData coloursOfSpace(const Primaries& primaries);

/// Refines a camera's colours, before its file is unpacked: by a DNG's two matrices, and by the gains with
/// which a Nikon D1 balances its sensor. It also turns a DNG's AsShotWhiteXY into LibRaw's white balance.
void calibrate(RawData& data, libraw_data_t& raw, const TiffTags& dng);

}  // namespace edgewise
