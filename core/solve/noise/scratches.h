#pragma once

#include "core/image/image.h"

namespace edgewise {

struct ScratchOptions {
    double width = 4;  ///< Of the widest mark, in pixels.
    float sensitivity = 0.5F;
    bool bright = true, dark = false;
};

/// 1 on the thin marks of a scanned print or film, with their fringes, and 0 elsewhere. `photo` is encoded
/// RGB. A mark is judged by as much of it as `photo` holds.
Image findScratches(const Image& photo, const ScratchOptions& options);

}  // namespace edgewise
