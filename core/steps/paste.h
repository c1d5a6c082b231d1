#pragma once

#include "core/edit/step.h"

namespace edgewise {

/// The newest version.
StepType pasteStep();

/// The `StepType::sketch` of every version.
Steps sketchPaste(const Step& analysed, const Step& now);

}  // namespace edgewise
