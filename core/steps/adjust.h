#pragma once

#include "core/edit/step.h"

/// What the window needs from the Adjust step: its white-balance picker.
namespace edgewise {

/// Sets an Adjust step's white balance so that this encoded colour of its input becomes grey.
void neutralise(Step& adjust, Rgb colour);

}  // namespace edgewise
