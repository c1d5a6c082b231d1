#pragma once

#include "core/edit/step.h"
#include "core/filter/sparse_norm.h"

namespace edgewise {

/// Detail, with its filter at this precision.
template <Precision kPrecision>
StepType detailWith();

/// Its `StepType::sketch`, for a change of p alone.
template <Precision kPrecision>
Steps sketchDetail(const Step& analysed, const Step& now);

}  // namespace edgewise
