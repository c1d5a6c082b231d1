#pragma once

#include "core/edit/step.h"

namespace edgewise {

/// Sets an Adjust step's white balance so that this encoded colour of its input becomes grey.
void neutralise(Step& adjust, Rgb colour);

}  // namespace edgewise
