#pragma once

#include "core/io/raw/raw_data.h"

/// Converts between a light's temperature and tint, and the colour that a camera's sensor reads of it.
namespace edgewise {

/// The colour of a light, as raw converters name it.
struct WhiteBalance {
    static constexpr double kWarmest = 2000, kCoolest = 20'000, kMostTint = 150;

    double temperature;  ///< In kelvin, of the black body that looks most like it.
    double tint = 0;     ///< How much greener than that it is: 3000 times the distance in CIE 1960 uv.
};

/// What the sensor reads of a grey thing in this light, with green at 1.
Rgb sensorWhite(const RawData& raw, WhiteBalance light);

/// The inverse of `sensorWhite`, clamped to the limits of `WhiteBalance`.
WhiteBalance whiteBalanceFromSensor(const RawData& raw, Rgb sensorWhite);
WhiteBalance whiteBalanceFromXyz(Rgb xyz);

/// The primaries of the sensor's pixels once they are balanced for the light that it reads as `sensorWhite`.
Primaries primariesUnder(const RawData& raw, Rgb sensorWhite);

}  // namespace edgewise
