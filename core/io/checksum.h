#pragma once

#include "core/io/files.h"

/// Checksums that identify files and photos from one run to the next.
namespace edgewise {

/// The CRC-32 of the bytes, in eight hexadecimal digits. Unlike a Hash, it may be stored.
std::string checksum(std::string_view bytes);

/// The CRC-32 of a picture file's coded pixels, a hyphen, and its EXIF orientation. Editing other metadata,
/// such as keywords, does not change it.
std::string photoChecksum(const ByteSource& photo);
std::string photoChecksum(std::string_view bytes);

/// The CRC-32 of 4 kB from the middle of the coded pixels. It is quick, but similar pictures may share it.
std::string sampleChecksum(const ByteSource& photo);

}  // namespace edgewise
