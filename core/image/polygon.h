#pragma once

#include "core/image/image.h"

/// Anti-aliased rasterising of polygons.
namespace edgewise {

/// How much of each pixel lies inside a closed outline, which may cross itself (non-zero winding rule). The
/// arguments and the result are as for `strokeCoverage`.
Image polygonCoverage(std::span<const Point> outline, Rect region, Size frame, int shrink);

}  // namespace edgewise
