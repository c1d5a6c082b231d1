#pragma once

#include "app/command.h"

namespace edgewise {

/// The commands `select` and `model`.
std::vector<Command> selectCommands();

}  // namespace edgewise
