#pragma once

#include <vector>

#include "core/image/image.h"

namespace edgewise {

/// The surroundings of one piece of a spot. The three images have the same bounds: `core`, and all of the
/// photo that an offset can reach from there.
struct SpotView {
    Rect core;
    Image photo;
    Image spot;     ///< Above 0 on the spot.
    Image avoided;  ///< Above 0 on any other spot, and where the photo is transparent.
};

/// The offset, of at most `reach` pixels each way, to the place from which a spot is best healed: one whose
/// rim is like the spot's, and which holds no blemish of its own. The views' cores must hold the spot and its
/// rim, and the source stays inside `window`. Returns (0, 0) if there is no room.
Point findSpotSource(const std::vector<SpotView>& views, Rect window, int reach);

}  // namespace edgewise
