#pragma once

#include "core/edit/step.h"

/// The Colorize step, which spreads the colours of a few strokes over a photo.
namespace edgewise {

/// Declares the newest version of Colorize.
StepType colorizeStep();

/// Gives a declaration of Colorize, from version 2 on, its functions.
void addColorizeFunctions(StepType& type);

}  // namespace edgewise
