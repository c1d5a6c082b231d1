#pragma once

#include "core/image/affine.h"
#include "core/image/image.h"

/// The eight ways in which a picture may be stored, numbered from 1 as in EXIF.
namespace edgewise {

Size uprightSize(Size stored, int orientation);

/// Maps the unit square.
Affine uprightFromStored(int orientation);

/// Copies some rows of the stored picture to their places in the whole upright one.
void placeUpright(const Image& stored, int orientation, Image& upright);

}  // namespace edgewise
