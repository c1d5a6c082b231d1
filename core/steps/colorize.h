#pragma once

#include "core/edit/step.h"

/// The Colorize step, which spreads the colours of a few strokes over a photo.
namespace edgewise {

/// Declares the newest version of Colorize.
StepType colorizeStep();

/// Colorize's `StepType::sketch`, shared by all its versions.
Steps sketchColorize(const Step& analysed, const Step& now);

}  // namespace edgewise
