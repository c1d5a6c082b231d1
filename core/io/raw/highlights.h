#pragma once

#include <libraw/libraw.h>

#include "core/image/primaries.h"

/// Highlight reconstruction. A clipped channel was at least as bright as it reads. It is raised to the mean
/// of the other two, taken in cube roots, so that blown highlights come out white and not magenta, and retain
/// the shape that the other channels still show.
namespace edgewise {

/// Raises the clipped channels of one pixel. `clip` is the level at which each channel saturates. Both are
/// white-balanced, linear and in the same unit.
void estimateClipped(Rgb& pixel, const Rgb& clip);

/// Does the same in LibRaw's white-balanced mosaic, with a site's other two colours taken from its brightest
/// neighbours. Demosaicing would otherwise carry the magenta of a blown sky into the branches in front of it.
void estimateClippedSites(libraw_data_t& raw, const Rgb& clip);

}  // namespace edgewise
