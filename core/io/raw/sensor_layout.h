#pragma once

#include "core/image/image.h"

namespace edgewise {

/// Where the picture lies among a sensor's pixels, and how the lens shades them.
struct SensorLayout {
    Size size;            ///< Of all the pixels that LibRaw gives.
    Rect crop;            ///< The picture proper.
    Rect active;          ///< A DNG's active area, which may overstep the pixels.
    SharedImage shading;  ///< Gains on an even grid from corner to corner of `active`. It may be null.

    /// The layout once the pixels, which are stored with this EXIF orientation, are upright.
    SensorLayout turned(int orientation) const;
    /// Multiplies in the shading's gains. `part` counts from the crop's corner, and is shrunk by `shrink`.
    void undoShading(Image& part, int shrink) const;
};

/// Where a rectangle of a stored picture lies in the upright one.
Rect uprightRect(Rect rect, Size stored, int orientation);

}  // namespace edgewise
