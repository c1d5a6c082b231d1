#pragma once

#include "core/io/files.h"

namespace edgewise {

/// Moves a photo to the desktop's trash, and then its sidecars. `jpeg` is the file that is paired with it, or
/// empty; it goes too, unless it is an export or another raw file's. Throws FileError for the first file that
/// stays.
void moveToTrash(const Path& photo, Path jpeg);

}  // namespace edgewise
