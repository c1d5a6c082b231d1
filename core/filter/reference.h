#pragma once

#include "core/filter/sparse_norm.h"

namespace edgewise {

/// Equation 7 as written, in double precision: what the fast kernels are tested against.
/// Without a guide, each channel guides itself.
Image referenceFilter(const Image& input, const Image* guide, const FilterOptions& options, Rect region);

inline Image referenceFilter(const Image& input, const Image* guide, const FilterOptions& options) {
    return referenceFilter(input, guide, options, input.bounds());
}

}  // namespace edgewise
