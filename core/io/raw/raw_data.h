#pragma once

#include "core/image/primaries.h"

namespace edgewise {

/// What a raw file's pixels mean. They are the sensor's own red, green and blue, balanced as shot, with green
/// at 1 where the format's range ends.
struct RawData {
    Primaries primaries = Primaries::proPhoto();
    Matrix3 fromXyz{};   ///< From a light's colour to what the sensor reads of it, before any balance.
    Rgb white{1, 1, 1};  ///< That reading for the light as shot, with green at 1.
    /// Where the sensor is full, before the balance. Brighter pixels are estimates.
    float saturation = 1;
    float gain = 1;  ///< From the pixels to the brightness that the camera meant.
    /// Whether the picture includes a margin that the file says should be cut off.
    bool hasBorder = false;
};

}  // namespace edgewise
