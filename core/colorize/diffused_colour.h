#pragma once

#include "core/edit/marks.h"
#include "core/edit/step.h"
#include "core/filter/sparse_norm.h"

namespace edgewise {

/// Diffuses two values of the marks over the photo shrunk by `shrink`. They are premultiplied by a third,
/// which is the share of the photo's own colour that they replace, and is left out if it is 1 everywhere.
Image diffuseMarks(const std::vector<Mark>& marks, const std::function<Rgb(const Mark&)>& valuesOf,
                   const Step& step, const StepInput& input, int shrink, const FilterOptions& options);

/// The paper's colorization (section 4.7). The marks are held, and every other pixel's chroma is the joint
/// filter of its neighbours', guided by the photo's grey.
Operation diffuseColours(const std::vector<Mark>& marks, const Step& step, const StepInput& input);

}  // namespace edgewise
