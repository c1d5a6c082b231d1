#pragma once

#include "core/solve/sky/rough_sky.h"

namespace edgewise {

/// Finds the wires, twigs, poles and branches that the rough sky has taken in. The result is 1 on them, and 0
/// elsewhere.
Image findOccluders(const RoughSky& sky);

}  // namespace edgewise
