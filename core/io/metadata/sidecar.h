#pragma once

#include "core/io/metadata/metadata.h"
#include "core/io/metadata/tiff_directory.h"
#include "core/io/metadata/xmp.h"

namespace edgewise {

/// The XMP that another program keeps beside a photo, in NAME.EXT.xmp or else NAME.xmp, as one UTF-8 packet.
/// Empty if there is none.
Bytes readSidecar(const Path& photo, Warnings& warnings);

/// How another program has turned the photo, as in EXIF, in place of what its file says. 0 if none has.
int orientationInSidecar(const Path& photo);

/// When a photo was taken, each part as EXIF spells it.
struct TimeTaken {
    std::string time;      ///< "2024:05:17 09:30:00".
    std::string fraction;  ///< The digits after the seconds. May be empty.
    std::string zone;      ///< "+02:00". May be empty.
};
/// It understands XMP's spelling, and EXIF's, which darktable writes.
std::optional<TimeTaken> timeTakenIn(const Xmp& xmp);

/// Brings the caption, credits, rating, date and place in line with the sidecar, so that no export says two
/// things.
void overruleExif(TiffTags& tags, const Xmp& sidecar);

}  // namespace edgewise
