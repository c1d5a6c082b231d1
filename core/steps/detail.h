#pragma once

#include "core/edit/step.h"

namespace edgewise {

/// Gives a declaration of Detail, of any version, its functions.
void addDetailFunctions(StepType& type);

}  // namespace edgewise
