#pragma once

#include "core/edit/operation.h"

/// Measurements that need full resolution, which a shrunk copy hides, at a cost that does not grow with the
/// photo.
namespace edgewise {

/// The median of `measure` over nine small patches.
float measureOnPatches(const StepInput& input, const std::function<float(const Image&, Rect)>& measure);

/// The standard deviation of the noise, in encoded values. It is remembered.
float measureNoise(const StepInput& input);

}  // namespace edgewise
