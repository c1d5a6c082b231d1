#pragma once

#include "core/edit/marks.h"
#include "core/edit/step.h"

namespace edgewise {

/// The paper's colorization (section 4.7). The marks are held, and every other pixel's chroma is the joint
/// filter of its neighbours', guided by the photo's grey.
Operation diffuseColours(const std::vector<Mark>& marks, const Step& step, const StepInput& input);

}  // namespace edgewise
