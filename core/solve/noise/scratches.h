#pragma once

#include "core/image/image.h"

namespace edgewise {

/// Which scratches, cracks and dust `findScratches` looks for.
struct ScratchOptions {
    double width = 4;          ///< The width of the widest mark, in pixels.
    float sensitivity = 0.5F;  ///< From 0 to 1. Higher values find fainter marks.
    bool bright = true,
         dark = false;  ///< Whether to find marks brighter, and darker, than their surroundings.
};

/// Returns a mask that is 1 on the thin marks of a scanned print or film, with their fringes, and 0
/// elsewhere. `photo` is encoded RGB. A mark that `photo` cuts off is judged by the part that it holds.
Image findScratches(const Image& photo, const ScratchOptions& options);

}  // namespace edgewise
