#pragma once

#include "app/command.h"
#include "core/edit/step.h"

namespace edgewise {

/// The command that applies one step to one photo, made from the step's declaration.
Command commandFor(const StepType& type);

}  // namespace edgewise
