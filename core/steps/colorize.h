#pragma once

#include "core/edit/step.h"

namespace edgewise {

/// A stroke's colour as Colorize spreads it: red and blue above the grey, without shading.
std::array<float, 2> tintOf(const Rgb& paint);

/// Colours a row of the photo. `field` holds the two tints times their share, and then that share of the
/// photo's own colour which they replace. The result takes its place.
void colourRow(const std::array<const float*, 3>& photo, const RgbRows& field, float strength);

/// See StepType::sketch.
Steps sketchColorize(const Step& analysed, const Step& now);

}  // namespace edgewise
