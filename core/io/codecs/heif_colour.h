#pragma once

#include "core/io/picture.h"

namespace edgewise {

/// HEIF and AVIF files may give their colours by number (an nclx box, ITU-T H.273) in place of a profile,
/// which libvips ignores. This reinterprets a picture that was decoded as if it were sRGB.
void applyHeifColour(std::string_view bytes, Picture& picture);

}  // namespace edgewise
