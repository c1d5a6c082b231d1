#pragma once

#include <span>

#include "core/edit/step.h"

namespace edgewise {

/// Every kind of step, in the order of the menus.
std::span<const StepType> stepTypes();

/// Null if there is none.
const StepType* findStepType(std::string_view key);

/// A step of a kind that must exist, at its defaults.
Step makeStep(std::string_view key);

}  // namespace edgewise
