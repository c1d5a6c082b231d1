#pragma once

#include "core/io/metadata/metadata.h"
#include "core/io/metadata/tiff_directory.h"
#include "core/io/metadata/xmp.h"

/// Reads the XMP sidecars that other programs write. Edgewise's own sidecars of edits are not handled here.
namespace edgewise {

/// Reads the photo's XMP sidecar, NAME.EXT.xmp or else NAME.xmp, as one UTF-8 packet. Empty if there is none,
/// if it says that it is for another file, or if it is unreadable, which adds a warning.
Bytes readSidecar(const Path& photo, Warnings& warnings);

/// The EXIF orientation that the sidecar gives the photo, in place of its file's. 0 if it gives none.
int orientationInSidecar(const Path& photo);

/// When a photo was taken, each part as EXIF spells it.
struct TimeTaken {
    std::string time;      ///< "2024:05:17 09:30:00".
    std::string fraction;  ///< The digits after the seconds. May be empty.
    std::string zone;      ///< "+02:00". May be empty.
};
/// The capture time in the XMP, if any. It may be spelt as in XMP, or as in EXIF, which darktable writes.
std::optional<TimeTaken> timeTakenIn(const Xmp& xmp);

/// Brings the EXIF caption, credits, rating, date and location in line with the sidecar, so that an export's
/// EXIF and XMP do not contradict each other.
void overruleExif(TiffTags& tags, const Xmp& sidecar);

}  // namespace edgewise
