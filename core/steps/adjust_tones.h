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

/// The most pixels in the shrunk copy that is analysed.
constexpr std::int64_t kMeteredPixels = 200'000;
/// The gain of Shadows and of Highlights at full travel, in stops.
constexpr float kShadowStops = 2.1F, kHighlightStops = 0.85F;
/// The bases, in stops after exposure, between which the effect of Shadows fades in.
constexpr float kShadowsFrom = -2.4F, kShadowsTo = -7;

/// The gain of Shadows at full travel, for a base of this many stops.
inline float shadowStopsAt(float base) {
    return kShadowStops * smoothStep(kShadowsFrom, kShadowsTo, base);
}

/// The gain in stops that the step's highlights and shadows give each pixel.
CurveGrid localGains(const Step& step, const StepInput& input);

}  // namespace edgewise
