#pragma once

#include "core/filter/sparse_norm.h"

namespace edgewise {

enum class QuantizedLevels { Coarse = 32, Fine = 256 };

constexpr int kLargestQuantizedRadius = 50;

/// The paper's second strategy (equation 8): of evenly spaced levels from 0 to 1, the Q that minimises
/// sum_j |Q - I_j|^p over the window. p = 1 is the median, and small p the dominant mode. Values beyond the
/// range count as its ends. The threshold is not used, and mass counts as 0 or 1.
Image quantizedFilter(const Image& input, Rect region, const FilterOptions& options,
                      QuantizedLevels levels = QuantizedLevels::Fine);

}  // namespace edgewise
