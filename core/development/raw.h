#pragma once

#include "core/edit/step.h"
#include "core/io/raw/white_balance.h"

/// Reads and sets the white balance of a raw file's development, from its version 2 on.
namespace edgewise {

/// The facts as this version of the development uses them: version 2 has only the daylight matrix.
RawData asKnownTo(const StepType& development, RawData raw);

/// The development at its defaults, except for the settings that move pixels.
Step withOnlyGeometry(const Step& development);

/// The temperature and tint in effect, even while the balance is "As shot" or a named light.
WhiteBalance whiteBalanceOf(const Step& development, const RawData& raw);

/// Switches to a custom balance with the nearest temperature and tint that are allowed.
void setWhiteBalance(Step& development, WhiteBalance light);

/// Sets the balance so that `colour`, the light of the file's undeveloped pixels, becomes grey.
void balanceOnGrey(Step& development, const RawData& raw, Rgb colour);

/// White balance, exposure and the conversion from the sensor's colours to the photo's, in linear light.
Matrix3 developmentMatrix(const Step& development, const RawData& raw, const Picture& photo);

}  // namespace edgewise
