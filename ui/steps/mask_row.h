#pragma once

#include "ui/panels/step_page.h"
#include "ui/workspace/toolbox.h"

namespace edgewise {

/// Adds the row that makes, edits, removes, copies and links a step's mask.
void addMaskRow(StepPage& page, Session& session, Toolbox& tools);

}  // namespace edgewise
