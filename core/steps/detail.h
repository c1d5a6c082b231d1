#pragma once

#include "core/edit/step.h"
#include "core/filter/sparse_norm.h"

namespace edgewise {

/// Detail, with its filter at this precision.
template <Precision kPrecision>
StepType detailWith();

}  // namespace edgewise
