#pragma once

#include "core/io/metadata/metadata.h"
#include "core/io/metadata/tiff_directory.h"
#include "core/io/metadata/xmp.h"

namespace edgewise {

/// The XMP that another program keeps beside a photo, in NAME.EXT.xmp or else NAME.xmp, as one UTF-8 packet.
/// Empty if there is none.
Bytes readSidecar(const Path& photo, Warnings& warnings);

/// Brings the caption, credits, rating, date and place in line with the sidecar, so that no export says two
/// things.
void overruleExif(TiffTags& tags, const Xmp& sidecar);

}  // namespace edgewise
