#pragma once

#include "core/edit/step.h"

/// The parts of the Despeckle step that other steps and its retired version share.
namespace edgewise {

/// Despeckle's analysis. With `wholePixels`, a speck in any channel is replaced in all three; without, each
/// channel is treated separately.
Operation analyseDespeckle(const Step& step, const StepInput& input, bool wholePixels);

/// A `View::show` that marks in red what a step has changed.
void showChanges(Image& result, const Image& input);

}  // namespace edgewise
