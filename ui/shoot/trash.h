#pragma once

#include "core/io/files.h"

namespace edgewise {

/// Moves a photo to the desktop's trash, and then its sidecars. `jpeg` is the camera's JPEG file that goes
/// with it, or empty. Throws FileError for the first file that stays.
void moveToTrash(const Path& photo, const Path& jpeg);

}  // namespace edgewise
