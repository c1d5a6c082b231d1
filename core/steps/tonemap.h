#pragma once

#include "core/edit/step.h"

namespace edgewise {

StepType tonemapStep();

}  // namespace edgewise
