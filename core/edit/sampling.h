#pragma once

#include "core/edit/operation.h"
#include "core/solve/noise/noise_profile.h"

/// Measurements that need full resolution, because shrinking hides what they measure. They sample patches, so
/// their cost does not grow with the photo.
namespace edgewise {

/// The median of `measure` over nine small patches.
float measureOnPatches(const StepInput& input, const std::function<float(const Image&, Rect)>& measure);

/// The standard deviation of the noise, in encoded values. It is memoized.
float measureNoise(const StepInput& input);

/// The standard deviation of the noise in the darkest tenth of the picture, in linear light. It is memoized.
float noiseInShadows(const StepInput& input);

/// The noise by channel, frequency and tone. It is memoized.
std::shared_ptr<const NoiseProfile> noiseProfileOf(const StepInput& input);

}  // namespace edgewise
