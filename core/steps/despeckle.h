#pragma once

#include "core/edit/step.h"

namespace edgewise {

/// Its analysis. Unless it mends `wholePixels`, each channel of a speck is on its own.
Operation despeckling(const Step& step, const StepInput& input, bool wholePixels);

/// A `View::show` that marks in red what a step has changed.
void showChanges(Image& result, const Image& input);

}  // namespace edgewise
