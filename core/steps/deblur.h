#pragma once

#include "core/edit/step.h"
#include "core/solve/deblur/blur_search.h"

namespace edgewise {

StepType deblurStep();

/// The kernel that a Deblur step's values describe; no image while it waits for a file, or is to find one.
/// Throws Error if it is larger than the photo.
Image describedKernel(const Step& step, Size photo);

/// Searches the part of the input within the bounds of `corners`, or all of it if there are none. It is
/// remembered.
std::shared_ptr<const FoundBlur> blurOf(const StepInput& input, const Points& corners);

/// Why nothing is done, as a sentence without its full stop.
std::string explain(FoundBlur::Verdict verdict);

}  // namespace edgewise
