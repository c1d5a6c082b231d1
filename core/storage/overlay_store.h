#pragma once

#include "core/io/files.h"

/// The edits of photos in read-only folders, in the user's data folder.
///
/// As in an overlay file system, an overlay is a writable file that hides a read-only one. It belongs to a
/// picture and to one state of the sidecar beside it: its `base`, which is the sidecar's text, or no text if
/// there is none. So it is found again when a card is mounted elsewhere or copied, and it lapses once the
/// sidecar changes. It is never deleted, because a copy that nobody has opened yet may still need it.
namespace edgewise {

Path overlayFolder();

/// The overlay that hides this state of the photo's sidecar; empty if there is none. Of several, the one made
/// for this very file comes first, then one for a copy of the same name, then the newest. Throws FileError if
/// it has to read the photo and cannot.
Path findOverlay(const Path& photo, std::string_view base);

/// Chooses the overlay to write the photo's edits to, and records the photo's path beside it. The photo's
/// current overlay is reused, unless the photo that it was made for still exists elsewhere.
Path claimOverlay(const Path& photo, std::string_view base);

}  // namespace edgewise
