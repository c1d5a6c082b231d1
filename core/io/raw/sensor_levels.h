#pragma once

#include <libraw/libraw.h>

#include <array>

/// What a sensor's numbers mean, from a file that LibRaw has unpacked and not yet processed.
namespace edgewise {

/// The number for no light, at each of the top left 2 x 2 sites, row by row.
std::array<int, 4> blackLevels(LibRaw& library);

/// The numbers from black to the top of the format's range.
int sensorRange(LibRaw& library);

/// The level at which the sensor clips, as a share of `sensorRange`. Many fill up below the top.
float saturationLevel(LibRaw& library);

/// The stops by which the camera exposed less than it says, to spare highlights: Fujifilm's DR200 and DR400,
/// and Canon's highlight tone priority. It is 0 for a DNG, whose BaselineExposure covers them.
double withheldStops(const libraw_data_t& raw);

}  // namespace edgewise
