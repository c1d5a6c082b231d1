#pragma once

#include "core/edit/step.h"

/// Chooses tones for a photo from percentiles of its light.
namespace edgewise {

/// Settings for an Adjust step's tones and vibrance. With `isDeveloped`, exposure, highlights and contrast
/// are left at 0, since a raw file's development has seen to them.
std::vector<Setting> automaticTones(const StepInput& input, bool isDeveloped = false);

/// A development's exposure and highlights. `scene` is the raw file developed with both at 0, and with the
/// linear curve.
std::vector<Setting> automaticDevelopment(const StepInput& scene);

}  // namespace edgewise
