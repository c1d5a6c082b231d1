#pragma once

#include "core/filter/sparse_norm.h"

/// The sparse norm filter by exhaustive search, which removes outliers that the weighted mean would preserve.
namespace edgewise {

/// How many levels are tried for each pixel.
enum class QuantizedLevels { Coarse = 32, Fine = 256 };

/// The largest radius to give `quantizedFilter`, in pixels. The filter does not check it.
constexpr int kLargestQuantizedRadius = 50;

/// The paper's second strategy for minimising equation 6 (section 3.1). Of evenly spaced levels from 0 to 1,
/// each pixel becomes the Q that minimises sum_j |Q - I_j|^p over its window. p = 1 is the median, and small
/// p the dominant mode. Values beyond the range count as its ends. The threshold is not used, and mass counts
/// as 0 or 1.
Image quantizedFilter(const Image& input, Rect region, const FilterOptions& options,
                      QuantizedLevels levels = QuantizedLevels::Fine);

}  // namespace edgewise
