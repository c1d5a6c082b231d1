#pragma once

#include "core/io/metadata/metadata.h"

/// Reading a photo's exposure settings, and exposure times as text.
namespace edgewise {

/// The exposure time, f-number and ISO speed from a photo's EXIF. Each is 0 if it is not recorded.
struct CameraSettings {
    double seconds = 0, aperture = 0, iso = 0;
};
CameraSettings cameraSettings(const Metadata& metadata);

/// Parses an exposure time such as "0.25" or "1/4". Throws InvalidValue for anything else.
double parseSeconds(std::string_view text);
/// Formats an exposure time as a camera shows it: "1/60", "0.4", "2".
std::string formatSeconds(double seconds);

}  // namespace edgewise
