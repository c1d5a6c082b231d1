#pragma once

#include "core/solve/removal/fill.h"

/// The coarse level of a fill that keeps lines and patterns: a few large pieces of the surroundings, cut so
/// that they join.
namespace edgewise {

/// How many times to halve a picture for the montage of a hole that is `depth` pixels from its rim to its
/// middle, and lies in a box of the size `box`. It is 0 for a hole so thin that patches reach across it.
int montageHalvings(double depth, Size box);

/// Fills the hole anew, given `patches`, its fill by `fillHole` at this scale. `depth` is in the pixels of
/// `photo`, and each `variation` gives another fill. It returns `patches` if the surroundings have too little
/// to offer.
Fill montageOf(const Image& photo, const Image& roles, Rect box, Fill patches, double depth, int variation,
               const std::stop_token& stop);

}  // namespace edgewise
