#pragma once

#include "core/filter/sparse_norm.h"

/// The coarse grid of retired steps. It sums in floats and divides at each pixel, where today's divides at
/// the nodes. A speck or a wire can differ between the two by several levels of 8 bits.
namespace edgewise {

/// Makes the options filter as release 1.0 did: on the float grid, with finer cells and knots.
void useFineGrid(FilterOptions& options);

/// Makes them filter as release 1.1 did, which had the float grid's arithmetic for small soft windows.
void useFloatGridIfSmall(FilterOptions& options);

}  // namespace edgewise
