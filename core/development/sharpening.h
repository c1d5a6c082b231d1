#pragma once

#include "core/image/runs.h"

namespace edgewise {

/// Capture sharpening, which undoes the slight blur of the lens and the sensor's filter. Fills the run from
/// `light`, which is linear and must cover one more pixel all around, where the picture has one. `amount`
/// runs from 0 to 1, and `noise` is as in `RawData`.
void readSharpened(const Image& light, float amount, float noise, const PixelRun& run);

}  // namespace edgewise
