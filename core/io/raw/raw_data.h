#pragma once

#include <optional>

#include "core/image/primaries.h"

namespace edgewise {

struct LensProfile;

/// How a sensor responds under one light.
struct SensorCalibration {
    double temperature;  ///< Of the light, in kelvin.
    Matrix3 fromXyz;     ///< Converts XYZ to the sensor's RGB, before any white balance.
};

/// What a raw file's decoded pixels mean. They are the sensor's own red, green and blue in linear light,
/// white-balanced as shot, and scaled so that green is 1 at the top of the format's range. Noise may take
/// them below 0.
struct RawData {
    Primaries primaries = Primaries::proPhoto();  ///< The primaries of the white-balanced pixels.
    Matrix3 fromXyz{};  ///< Converts XYZ to the sensor's RGB in daylight, before any white balance.
    /// A DNG's matrices for a warm and for a cool light. They take the place of `fromXyz`.
    std::optional<std::array<SensorCalibration, 2>> calibrations;
    Rgb white{1, 1, 1};  ///< The sensor's RGB for the as-shot illuminant, with green at 1.
    /// The level at which the sensor clips, before white balance. Brighter pixels are estimates.
    float saturation = 1;
    float noise = 0;  ///< The standard deviation of green in dark, flat parts. 0 if it was not measured.
    float gain = 1;   ///< The factor from the pixels' values to the brightness that the camera meant.
    bool isRendered =
        false;  ///< Whether the pixels have been through a tone curve, as a film scanner's have.
    /// Whether the picture includes a margin that the file says should be cut off.
    bool hasBorder = false;
    /// The corners of the frame that was chosen in the camera, as shares of the picture as it is stored.
    std::array<Point, 2> frame{{{0, 0}, {1, 1}}};
    std::shared_ptr<const LensProfile> lens;  ///< Null if nothing is known of the lens.
};

}  // namespace edgewise
