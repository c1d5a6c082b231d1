#pragma once

#include "core/document/document.h"
#include "core/solve/perspective/camera_angles.h"

/// Finds the angles for a document's crop. Lines are judged with the lens corrected, where they are straight.
namespace edgewise {

/// The angles that make the verticals of the photo vertical, if it has enough of them. The yaw stays as it
/// is.
std::optional<CameraAngles> uprightAngles(const Document& document, const std::stop_token& stop = {});

/// As `anglesFromGuides`, for guides in source pixels.
std::optional<CameraAngles> guidedAngles(const Document& document, std::vector<Segment> guides);

}  // namespace edgewise
