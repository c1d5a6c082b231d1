#pragma once

#include <string>
#include <string_view>

namespace edgewise {

/// The CRC-32 of the bytes, in eight hexadecimal digits. Unlike a Hash, it may be stored.
std::string checksum(std::string_view bytes);

}  // namespace edgewise
