#pragma once

#include "core/image/image.h"

namespace edgewise {

/// The offset, of at most `reach` pixels each way, to the place from which a spot is best healed: its rim is
/// like the spot's, and it holds no blemish of its own. `spot` is above 0 on the spot and `avoided` on any
/// other; both have the bounds of `photo`. It is (0, 0) if there is no room.
Point findSpotSource(const Image& photo, const Image& spot, const Image& avoided, int reach);

}  // namespace edgewise
