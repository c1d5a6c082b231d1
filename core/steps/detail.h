#pragma once

#include "core/edit/step.h"
#include "core/filter/sparse_norm.h"

namespace edgewise {

/// Completes a declaration of Detail with its functions, which run the filter at this precision.
template <Precision kPrecision>
void addDetailFunctions(StepType& type);

/// Its `StepType::analyse`.
template <Precision kPrecision>
Operation analyseDetail(const Step& step, const StepInput& input);

/// Its `StepType::sketch`, for a change of p alone.
template <Precision kPrecision>
Steps sketchDetail(const Step& analysed, const Step& now);

}  // namespace edgewise
