#pragma once

#include "core/image/primaries.h"

namespace edgewise {

/// What a raw file's decoded pixels mean. They are the sensor's own red, green and blue, white-balanced as
/// shot, and scaled so that green is 1 at the top of the format's range.
struct RawData {
    Primaries primaries = Primaries::proPhoto();  ///< The primaries of the white-balanced pixels.
    Matrix3 fromXyz{};   ///< Converts XYZ to the sensor's RGB, before any white balance.
    Rgb white{1, 1, 1};  ///< The sensor's RGB for the as-shot illuminant, with green at 1.
    /// The level at which the sensor clips, before white balance. Brighter pixels are estimates.
    float saturation = 1;
    float gain = 1;  ///< The factor from the pixels' linear values to the brightness that the camera meant.
    /// Whether the picture includes a margin that the file says should be cut off.
    bool hasBorder = false;
};

}  // namespace edgewise
