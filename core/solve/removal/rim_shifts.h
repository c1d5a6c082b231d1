#pragma once

#include <stop_token>
#include <vector>

#include "core/solve/removal/fill_level.h"

namespace edgewise {

/// The shifts by which a hole's surroundings could be copied into it: for each stretch of its rim, and for
/// the whole, those that bring in what matches the rim best. A line that meets the rim gives shifts along
/// itself, and a fence gives multiples of its period.
///
/// `sources` is not 0 where a pixel may be copied from. `depth` is the distance from the rim to the middle,
/// in the level's pixels. A `variation` other than 0 rules out a random part of all shifts.
std::vector<cv::Point> rimShifts(const FillLevel& level, const cv::Mat1b& sources, double depth,
                                 int variation, const std::stop_token& stop);

}  // namespace edgewise
