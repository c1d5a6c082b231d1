#pragma once

#include "core/filter/sparse_norm.h"

namespace edgewise {

/// Equation 7 as written, in double precision: what the fast kernels are tested against.
/// Without a guide, each channel guides itself.
Image referenceFilter(const Image& input, const Image* guide, const FilterOptions& options);

}  // namespace edgewise
