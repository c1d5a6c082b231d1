#pragma once

#include "core/edit/step.h"

/// What the tools need to know about a Heal step's spots.
namespace edgewise {

/// The offset from an item of a Heal step's `spots` to where it takes its pixels, in source pixels. It is (0,
/// 0) if the step is to find the place. The offsets in use are in the step's finding "offsets", which has a
/// column for each spot, with x and y as its channels.
inline Point offsetOf(const Values& spot) {
    return {spot["x"], spot["y"]};
}

}  // namespace edgewise
