#pragma once

#include "core/document/registry.h"

/// Moving a step from one version of its type to another.
namespace edgewise {

/// The step at its newest version, with the parts of its selections and the developments of its files at
/// theirs. Values carry over by key as far as they fit, and new parameters take their defaults. The look may
/// change, so only the user asks for this.
Step updated(const Step& step, const Registry& known = registry());

/// Whether `updated` would change it.
bool isOutdated(const Step& step, const Registry& known = registry());

/// Converts the step to another version of its type, older or newer. Values carry over by key alone:
/// `StepType::inherit` is not called.
Step asVersion(const Step& step, const StepType& type);

}  // namespace edgewise
