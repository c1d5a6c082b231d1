#pragma once

#include "core/image/primaries.h"

/// Highlight reconstruction. A clipped channel was at least as bright as it reads. It is raised to the mean
/// of the other two, taken in cube roots, so that blown highlights come out white and not magenta, and retain
/// the shape that the other channels still show.
namespace edgewise {

/// A channel counts as partly clipped from the first of these fractions of its clip level, and as wholly
/// clipped from the second. Sensors stop being linear before they saturate, so the ramp starts early.
constexpr float kNearClipLevel = 0.9F, kClippedLevel = 0.98F;

inline bool isNearClip(float value, float clip) {
    return value > kNearClipLevel * clip;
}

/// Raises the clipped channels of at most `kRunLength` pixels. `clip` is the level at which each channel
/// saturates. Both are white-balanced, linear and in the same unit.
void estimateClipped(const RgbRows& rows, const Rgb& clip);

}  // namespace edgewise
