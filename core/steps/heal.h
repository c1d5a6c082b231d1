#pragma once

#include "core/edit/step.h"

/// What the tools need to know about a Heal step's spots. Clone's strokes have the same offsets.
namespace edgewise {

/// The offset from an item of a Heal step's `spots` to where it takes its pixels, in source pixels. It is (0,
/// 0) if the step is to find the place. The offsets in use are in the step's finding "offsets", which has a
/// column for each spot, with x and y as its channels.
inline Point offsetOf(const Values& spot) {
    return {spot["x"], spot["y"]};
}

/// Sets the nearest offset that is allowed.
inline void setOffset(Values& spot, Point offset) {
    spot.set("x", spot.parameter("x").nearest(offset.x)).set("y", spot.parameter("y").nearest(offset.y));
}

/// Declares that offset, after the parameters `before`.
std::vector<Parameter> offsetParameters(std::vector<Parameter> before = {});

}  // namespace edgewise
