#pragma once

#include "core/edit/step.h"

/// The Paste step, which blends a region of this or another photo in without a seam.
namespace edgewise {

/// Declares the newest version of Paste.
StepType pasteStep();

/// Paste's `StepType::follow`, shared by all its versions. A moved region has a new rim, so the last solve is
/// of no use, and it blends coarsely instead.
Operation followPaste(const Operation& held, const Step& solved, const Step& now, const StepInput& input);

}  // namespace edgewise
