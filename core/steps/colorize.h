#pragma once

#include "core/edit/marks.h"
#include "core/edit/step.h"

namespace edgewise {

StepType colorizeStep();

/// For a sample of its pixels, how far the colour is from the faint one that is usual for that lightness.
std::vector<float> straysFromToning(const Image& photo);

Operation recolourObjects(const std::vector<Mark>& marks, const Step& step, const StepInput& input);

/// See StepType::sketch.
Steps sketchColorize(const Step& analysed, const Step& now);

}  // namespace edgewise
