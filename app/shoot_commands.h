#pragma once

#include "app/command.h"

namespace edgewise {

/// The commands that work on many photos: apply, sync and export.
std::vector<Command> shootCommands();

}  // namespace edgewise
