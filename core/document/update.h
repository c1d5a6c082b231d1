#pragma once

#include "core/document/registry.h"

namespace edgewise {

/// The step at its newest version, with the parts of its selections and the developments of its files at
/// theirs. Values carry over by key as far as they fit, and new parameters take their defaults. The look may
/// change, so only the user asks for this.
Step updated(const Step& step, const Registry& known = registry());

/// Whether `updated` would change it.
bool isOutdated(const Step& step, const Registry& known = registry());

/// The step as another version of its kind, older or newer, by keys alone.
Step asVersion(const Step& step, const StepType& type);

}  // namespace edgewise
