#pragma once

#include "core/edit/step.h"

/// The geometry of the Crop step, which the crop tool shares.
namespace edgewise {

/// Where a Crop step cuts.
struct CropBox {
    Size whole;    ///< The largest upright frame that the turned and straightened photo fills.
    Rect cropped;  ///< The part of that frame that remains, in its pixels.
};

CropBox cropBoxOf(const Step& crop, Size photo);

/// Width over height that the crop is held to, or 0 if it is free.
double ratioOf(const Step& crop);

}  // namespace edgewise
