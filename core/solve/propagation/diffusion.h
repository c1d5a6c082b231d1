#pragma once

#include "core/filter/sparse_norm.h"

/// The steady state of the filter, which the paper uses to colorize (section 4.7) and to paste (section 4.8).
namespace edgewise {

/// Returns `values` with each free pixel equal to the weighted mean of its window. `roles` are those of a
/// `Membrane`: fixed pixels are held, and absent ones count for nothing. The weights are the joint filter's
/// under `guide`, or without one those of a plain box. All three images have the same bounds. Free pixels
/// that no held one can reach become 0.
Image diffuse(const Image& values, const Image& roles, const Image* guide, const FilterOptions& options);

}  // namespace edgewise
