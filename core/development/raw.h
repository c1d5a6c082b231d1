#pragma once

#include "core/development/white_balance.h"
#include "core/edit/step.h"

/// The white balance of a development, from version 2 on.
namespace edgewise {

/// In kelvin, even while it is "As shot" or a named light.
WhiteBalance whiteBalanceOf(const Step& development, const RawData& raw);

void setWhiteBalance(Step& development, WhiteBalance light);

/// Makes this encoded colour of the file's own pixels grey.
void balanceOnGrey(Step& development, const RawData& raw, Rgb colour);

}  // namespace edgewise
