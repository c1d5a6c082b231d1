#pragma once

#include "core/render/step_stage.h"

namespace edgewise {

/// The policy for local and global steps during a gesture. `now` is a stage that the gesture has changed, and
/// `solved` the same step's as it was last solved. Returns a quick operation to show in place of the step's
/// own, or nothing if its own should run.
std::optional<Operation> standInFor(const StepStage& now, const StepStage& solved);

}  // namespace edgewise
