#pragma once

#include "core/edit/marks.h"
#include "core/edit/step.h"

namespace edgewise {

/// Colorize for a colour photo: returns the operation that gives the objects under each colour's marks that
/// colour, with their shading preserved.
Operation recolourObjects(const std::vector<Mark>& marks, const Step& step, const StepInput& input);

}  // namespace edgewise
