#pragma once

#include "ui/panels/step_panel.h"
#include "ui/workspace/toolbox.h"

namespace edgewise {

/// Gives the panel the rows that no declaration can generate, because they lead to a tool or a dialog.
void addStepExtras(StepPanel& panel, const Workspace& workspace, Toolbox& tools);

}  // namespace edgewise
