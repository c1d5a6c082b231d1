#pragma once

#include "core/edit/step.h"

namespace edgewise {

StepType colorizeStep();

}  // namespace edgewise
