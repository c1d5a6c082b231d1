#pragma once

#include <optional>

#include "core/image/homography.h"
#include "core/image/image.h"

/// Perspective correction: the picture that the camera would have taken had it been held level, and the
/// angles that make given lines upright. Positions count from the middle of the photo.
namespace edgewise {

/// How the photo is turned, in degrees.
struct CameraAngles {
    static constexpr double kMostRoll = 45, kMostTilt = 40;

    double roll = 0;   ///< Clockwise.
    double pitch = 0;  ///< Above 0 it widens the top, for a camera that looked up.
    double yaw = 0;    ///< Above 0 it enlarges the right side.
};

/// From the corrected picture to the photo. The middle keeps its place and its width.
Homography fromLevelCamera(CameraAngles angles, Size photo);

struct Segment {
    Point from, to;
};

/// The angles that make each guide vertical or horizontal, whichever it is nearer to. What the guides leave
/// open stays as in `start`. Nothing if no angles within the limits come near.
std::optional<CameraAngles> anglesFromGuides(const std::vector<Segment>& guides, Size photo,
                                             CameraAngles start);

/// The roll and pitch under which most of the straight edges in a whole grey picture are vertical. Nothing if
/// too few agree.
std::optional<CameraAngles> findVerticals(const Image& luma);

}  // namespace edgewise
