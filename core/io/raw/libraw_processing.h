#pragma once

#include "core/io/raw/raw_data.h"
#include "core/io/raw/raw_reader.h"
#include "core/io/raw/sensor_layout.h"

namespace edgewise {

/// The picture of any sensor that LibRaw knows, white-balanced and demosaiced by it, with highlights
/// estimated both before and after that. LibRaw clips what is below black, and converts four colours to
/// ProPhoto RGB.
///
/// It sets the `white` of `data` for a sensor of three colours, and lowers its `saturation` to the photo's
/// peak if that is near the top.
Image processWithLibRaw(RawReader& reader, SensorLayout layout, RawData& data, const std::stop_token& stop);

}  // namespace edgewise
