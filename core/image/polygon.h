#pragma once

#include "core/image/image.h"

namespace edgewise {

/// How much of each pixel lies inside a closed outline, which may cross itself. The arguments and the
/// result are as for `strokeCoverage`.
Image polygonCoverage(std::span<const Point> outline, Rect region, Size frame, int shrink);

}  // namespace edgewise
