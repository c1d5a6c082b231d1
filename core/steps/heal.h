#pragma once

#include "core/edit/step.h"

namespace edgewise {

/// From an item of a Heal step's `spots` to where it takes its pixels. It is (0, 0) if the step is to find
/// the place. The step's finding "offsets" has a column for each spot, with x and y as its channels.
inline Point offsetOf(const Values& spot) {
    return {spot["x"], spot["y"]};
}

}  // namespace edgewise
