#pragma once

#include "core/edit/step.h"
#include "core/solve/tone/base_layer.h"
#include "core/solve/tone/light_meter.h"

/// The parts of Adjust that look at the whole picture.
namespace edgewise {

constexpr float kAdjustFloor = 0x1p-11F;  ///< Of white, under the logarithm.
/// In encoded values, at the ends of their sliders.
constexpr float kWhitesRange = 0.16F, kBlacksRange = 0.1F;

/// The gain in stops that the step's highlights and shadows give each pixel.
CurveGrid localGains(const Step& step, const StepInput& input);

/// Values for its tones and vibrance that are a sound start for this input.
std::vector<Setting> automaticTones(const StepInput& input);

}  // namespace edgewise
