#pragma once

#include "core/composite/paste_layer.h"

namespace edgewise {

/// Renders a seamless paste within a frame's time. The correction that blending adds is smooth except at the
/// rim, so a small copy is blended, and its correction is enlarged and added to the sharp source.
Image blendCoarsely(const AnalysedPaste& paste, const StepInput& target, Rect region, int shrink);

}  // namespace edgewise
