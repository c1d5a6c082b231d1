#pragma once

#include "core/io/metadata/metadata.h"

namespace edgewise {

/// How the camera was set. Each is 0 if it is not recorded.
struct CameraSettings {
    double seconds = 0, aperture = 0, iso = 0;
};
CameraSettings cameraSettings(const Metadata& metadata);

/// "0.25" or "1/4". Throws InvalidValue.
double parseSeconds(std::string_view text);
/// As a camera shows it: "1/60", "0.4", "2".
std::string formatSeconds(double seconds);

}  // namespace edgewise
