#pragma once

#include "core/edit/operation.h"
#include "core/solve/noise/noise_profile.h"

/// Measurements that need full resolution, which a shrunk copy hides, at a cost that does not grow with the
/// photo.
namespace edgewise {

/// The median of `measure` over nine small patches.
float measureOnPatches(const StepInput& input, const std::function<float(const Image&, Rect)>& measure);

/// The standard deviation of the noise, in encoded values. It is remembered.
float measureNoise(const StepInput& input);

/// The same in linear light, in the darkest places. It is remembered.
float noiseInShadows(const StepInput& input);

/// The noise by channel, frequency and tone. It is remembered.
std::shared_ptr<const NoiseProfile> noiseProfileOf(const StepInput& input);

}  // namespace edgewise
