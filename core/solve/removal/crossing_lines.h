#pragma once

#include <vector>

#include "core/solve/removal/fill_level.h"

namespace edgewise {

/// The slopes of a level's colours, in bytes per pixel.
struct ColourSlopes {
    explicit ColourSlopes(const FillLevel& level);

    /// The slope at a pixel in a direction, which has length 1.
    cv::Vec3f towards(cv::Point2f direction, cv::Point at) const {
        return across(at) * direction.x + down(at) * direction.y;
    }

    cv::Mat3f across, down;
};

/// A straight edge that runs into a hole and comes out again, or leaves the picture in it.
struct CrossingLine {
    cv::Point2f entry, exit;  ///< Its ends in the hole, in the level's pixels.
    cv::Point2f normal;
    cv::Vec3f slope;  ///< The mean slope towards `normal`, on the edge outside the hole.
};

/// The clearest such edges. `sources` and `depth` are as for `rimShifts`.
std::vector<CrossingLine> crossingLines(const FillLevel& level, const ColourSlopes& slopes,
                                        const cv::Mat1b& sources, double depth);

/// Shifts along a line that copy it into the hole from both ends. Each `variation` gives others.
std::vector<cv::Point> shiftsAlong(const CrossingLine& line, int variation);

}  // namespace edgewise
