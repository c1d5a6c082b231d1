#pragma once

#include "core/edit/step.h"

/// Where in the list a new step works best.
namespace edgewise {

/// The group of a step's kind, whatever its version.
StepGroup groupOf(const Step& step);

/// Inserts a step as late as it can stand while the groups stay in their order. It stops at any step whose
/// result it would have to see, and at any whose mask it would disturb. `group` replaces its own.
void insertStep(Steps& steps, Step step, std::optional<StepGroup> group = {});

}  // namespace edgewise
