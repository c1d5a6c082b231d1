#pragma once

#include "core/io/metadata/metadata.h"

namespace edgewise {

/// The blocks in a JPEG file's header, still to be normalised.
Metadata readJpegSegments(std::string_view jpeg);

/// All that follows the header.
std::string_view jpegScans(std::string_view jpeg);

/// The segments that hold these blocks, markers and all. A segment has room for 64 kB, so XMP and IPTC spill
/// into further ones, and EXIF loses its largest tags.
Bytes jpegSegments(const Metadata& metadata);

}  // namespace edgewise
