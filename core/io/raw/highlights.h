#pragma once

#include <libraw/libraw.h>

#include "core/image/primaries.h"

/// A clipped channel was at least as bright as it reads. It is raised to the mean of the other two, taken in
/// cube roots, so that blown highlights come out white and not magenta, and keep the shape that the others
/// still show.
namespace edgewise {

/// `pixel` and `clip` are balanced, linear and in one unit.
void estimateClipped(Rgb& pixel, const Rgb& clip);

/// The same in LibRaw's balanced mosaic, from each site's neighbours. Demosaicing would otherwise carry the
/// magenta of a blown sky into the branches before it.
void estimateClippedSites(libraw_data_t& raw, const Rgb& clip);

}  // namespace edgewise
