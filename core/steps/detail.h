#pragma once

#include "core/edit/step.h"
#include "core/filter/sparse_norm.h"

/// The parts of the Detail step that its versions and its sketch share.
namespace edgewise {

/// Completes a declaration of Detail with its functions, which run the filter at this precision.
template <Precision kPrecision>
void addDetailFunctions(StepType& type);

/// Detail's `StepType::analyse`.
template <Precision kPrecision>
Operation analyseDetail(const Step& step, const StepInput& input);

/// Detail's `StepType::sketch`. It is empty unless p is all that has changed.
template <Precision kPrecision>
Steps sketchDetail(const Step& analysed, const Step& now);

}  // namespace edgewise
