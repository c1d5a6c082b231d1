#pragma once

#include "core/io/metadata/metadata.h"

/// Reads and writes the APP segments in which a JPEG file holds its EXIF, XMP and IPTC.
namespace edgewise {

/// Reads the metadata blocks in a JPEG file's header. They are not yet normalised.
Metadata readJpegSegments(std::string_view jpeg);

/// The rest of the file from its first start-of-scan marker on. Empty if the bytes end before that.
std::string_view jpegScans(std::string_view jpeg);

/// Encodes the metadata as segments, with their markers. A segment has room for 64 kB, so XMP and IPTC spill
/// into further ones, and EXIF loses its largest tags.
Bytes jpegSegments(const Metadata& metadata);

}  // namespace edgewise
