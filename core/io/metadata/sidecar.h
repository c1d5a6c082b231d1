#pragma once

#include "core/io/metadata/metadata.h"

namespace edgewise {

/// The XMP that another program keeps beside a photo, in NAME.EXT.xmp or else NAME.xmp, as one UTF-8 packet.
/// Empty if there is none.
Bytes readSidecar(const Path& photo, Warnings& warnings);

}  // namespace edgewise
