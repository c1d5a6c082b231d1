#pragma once

#include "core/image/primaries.h"
#include "core/io/files.h"

namespace edgewise {

/// `pixels` are interleaved linear floats: RGB, or premultiplied RGBA. With `half` they are stored in 16
/// bits.
Bytes encodeExr(const float* pixels, Size size, int bands, bool half, const Primaries& primaries);

}  // namespace edgewise
