#pragma once

#include "core/edit/marks.h"
#include "core/edit/step.h"

namespace edgewise {

Operation recolourObjects(const std::vector<Mark>& marks, const Step& step, const StepInput& input);

}  // namespace edgewise
