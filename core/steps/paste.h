#pragma once

#include "core/edit/step.h"

namespace edgewise {

/// The newest version, from which the older ones take their declarations.
StepType pasteStep();

}  // namespace edgewise
