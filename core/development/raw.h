#pragma once

#include "core/development/white_balance.h"
#include "core/edit/step.h"

/// Reads and sets the white balance of a raw file's development, from its version 2 on.
namespace edgewise {

/// The temperature and tint in effect, even while the balance is "As shot" or a named light.
WhiteBalance whiteBalanceOf(const Step& development, const RawData& raw);

/// Switches to a custom balance with the nearest temperature and tint that are allowed.
void setWhiteBalance(Step& development, WhiteBalance light);

/// Sets the balance so that `colour`, an encoded colour of the file's undeveloped pixels, becomes grey.
void balanceOnGrey(Step& development, const RawData& raw, Rgb colour);

}  // namespace edgewise
