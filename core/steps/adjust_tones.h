#pragma once

#include "core/edit/step.h"
#include "core/solve/tone/base_layer.h"
#include "core/solve/tone/light_meter.h"

/// The parts of Adjust that look at the whole picture.
namespace edgewise {

/// Linear light, with white at 1, that is added before taking the logarithm so that black stays finite.
constexpr float kAdjustFloor = 0x1p-11F;
/// How far Whites and Blacks move their end of the range at full travel, in encoded values.
constexpr float kWhitesRange = 0.16F, kBlacksRange = 0.1F;

/// The gain in stops that the step's highlights and shadows give each pixel.
CurveGrid localGains(const Step& step, const StepInput& input);

/// Automatic settings for an Adjust step's tones and vibrance, chosen from percentiles of the input's light.
std::vector<Setting> automaticTones(const StepInput& input);

}  // namespace edgewise
