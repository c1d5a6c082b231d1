#pragma once

#include "core/edit/step.h"

/// What the Remove step shares with its retired version and its tool.
namespace edgewise {

Rect extentOfRemove(const Step& step, Size photo);
std::optional<MissingInput> missingForRemove(const Step& step);

/// Asks for another fill of what was last added to the region, and leaves the step's other holes as they are.
/// The step must be of the current version.
void retryLastFill(Step& step, Size photo);
/// The highest variation that any hole of such a step can have.
int lastVariationOf(const Step& step);

}  // namespace edgewise
