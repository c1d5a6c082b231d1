#pragma once

#include <functional>

#include "core/io/lens_profile.h"
#include "core/io/metadata/tiff_directory.h"
#include "core/io/raw/bad_sites.h"
#include "core/io/raw/sensor_layout.h"

/// A DNG's opcodes: corrections that the camera leaves to the reader. The names are those of the DNG
/// specification 1.6.
namespace edgewise {

/// The colour filter array: gives 0, 1 or 2 for a site that measures red, green or blue, counted from the
/// active area's corner. It is empty for a file that has all three at each pixel.
using Mosaic = std::function<int(int x, int y)>;

/// The gains for red, green and blue that undo the lens's shading, on an even grid from corner to corner of
/// the active area. Null if the file has no GainMap or FixVignetteRadial opcode.
SharedImage lensShading(const TiffTags& dng, const Mosaic& mosaic);

/// What WarpRectilinear says of the lens, if the file has it.
std::optional<LensProfile> statedWarp(const TiffTags& dng, const SensorLayout& layout);

/// What FixBadPixelsConstant and FixBadPixelsList say. The areas count from the stored pixel (left, top).
BadSites statedBadSites(const TiffTags& dng, int left, int top);

/// Adds a warning for each kind of opcode that the file calls required, and that none of the above reads.
void warnOfSkippedOpcodes(const TiffTags& dng, bool mendsBadSites, Warnings& warnings);

}  // namespace edgewise
