#pragma once

#include "core/document/document.h"

namespace edgewise {

/// Adds a step that tints a selection blue, for previews only. The selection is that step's mask, so it is
/// shown as exactly as any mask, at any zoom. `owner` is the step that the selection belongs to, if any.
void addTint(Document& document, const Selection& selection, StepId owner);

}  // namespace edgewise
