#pragma once

#include "ui/panels/step_page.h"

namespace edgewise {

/// Adds the switch for the lens profile, and a line that says which one was found for the photo.
void addLensProfileRows(StepPage& page, const Picture& photo);

}  // namespace edgewise
