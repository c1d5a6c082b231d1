#pragma once

#include "core/io/files.h"

namespace edgewise {

/// The CRC-32 of the bytes, in eight hexadecimal digits. Unlike a Hash, it may be stored.
std::string checksum(std::string_view bytes);

/// The CRC-32 of a picture file's coded pixels, a hyphen, and its orientation. New keywords do not change it.
std::string photoChecksum(const ByteSource& photo);
std::string photoChecksum(std::string_view bytes);

/// The same for a few kilobytes of the pixels, so it is quick. Similar pictures may share it.
std::string sampleChecksum(const ByteSource& photo);

}  // namespace edgewise
