#pragma once

#include <libraw/libraw.h>

#include "core/io/raw/bad_sites.h"
#include "core/io/raw/raw_data.h"
#include "core/io/raw/sensor_layout.h"

/// A Bayer sensor's picture. Only its mosaic is held, and regions are demosaiced or binned when asked for.
namespace edgewise {

/// Whether the file, which LibRaw has unpacked, holds a plain mosaic of square Bayer sites.
bool isPlainBayer(LibRaw& library);

/// Takes the mosaic of such a file, and mends its bad and hot sites. It reads the `saturation` of `data`, and
/// sets its `white` and `noise`.
StoredImage bayerPicture(LibRaw& library, const SensorLayout& layout, BadSites bad, RawData& data,
                         const std::stop_token& stop);

}  // namespace edgewise
