#pragma once

#include "core/edit/step.h"

/// The Paste step, which blends a region of this or another photo in without a seam.
namespace edgewise {

/// Declares the newest version of Paste.
StepType pasteStep();

/// Paste's `StepType::sketch`, shared by all its versions.
Steps sketchPaste(const Step& analysed, const Step& now);

}  // namespace edgewise
