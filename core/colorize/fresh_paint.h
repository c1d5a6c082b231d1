#pragma once

#include "core/edit/step.h"

namespace edgewise {

/// `held`, with the paint strokes that `now` has and `solved` lacks lying on top, on like greys around them.
/// They have yet to spread.
Operation withFreshPaint(Operation held, const Step& solved, const Step& now);
/// The area, in source pixels, outside which `withFreshPaint` draws two steps alike.
Rect freshPaintDifference(const Step& before, const Step& after, Size photo);

/// `held`, with a change of tint added to each pixel as far as `field` has the changed paint there. `field`
/// renders that share in channel 0, and the surface's usual grey in channel 3. It is kept under `key`.
Operation withChangedTint(Operation held, Hash key, const Operation::Render& field,
                          std::array<float, 2> change);

}  // namespace edgewise
