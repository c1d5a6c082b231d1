#pragma once

#include <stop_token>
#include <vector>

#include "core/solve/removal/crossing_lines.h"

namespace edgewise {

/// How many pixels around a source must be known, for seams to be judged and for finer patches to fit.
constexpr int kSourceMargin = 2;

/// Gives each pixel of the hole one of `shifts`, so that the seams between the copied pieces show least
/// (Pritch, Kav-Venaki and Peleg 2009; He and Sun 2012). The pieces keep near the guess that `level` holds,
/// and carry `lines` through. The result has the level's size, and is (0, 0) outside the hole and where no
/// shift reaches any of `sources`.
cv::Mat2i shiftMap(const FillLevel& level, const cv::Mat1b& sources, const std::vector<cv::Point>& shifts,
                   const ColourSlopes& slopes, const std::vector<CrossingLine>& lines,
                   const std::stop_token& stop);

}  // namespace edgewise
