#pragma once

#include "core/filter/sparse_norm.h"

namespace edgewise {

/// The weighted mean that solves the paper's equation 7 (see sparse_norm.h), summed directly in double
/// precision. The fast kernels are tested against it. Without a guide, each channel guides itself.
Image referenceFilter(const Image& input, const Image* guide, const FilterOptions& options, Rect region);

inline Image referenceFilter(const Image& input, const Image* guide, const FilterOptions& options) {
    return referenceFilter(input, guide, options, input.bounds());
}

}  // namespace edgewise
