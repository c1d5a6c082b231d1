#pragma once

#include "core/edit/step.h"

namespace edgewise {

/// A Deblur step's kernel in source pixels; no image while it waits for a file.
Image kernelOf(const Step& deblur);

}  // namespace edgewise
