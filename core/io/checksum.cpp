#include "core/io/checksum.h"

#include <zlib.h>

#include <array>
#include <cstdio>

namespace edgewise {

std::string checksum(std::string_view bytes) {
    std::array<char, 9> digits{};
    std::snprintf(digits.data(), digits.size(), "%08x",
                  unsigned(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size())));
    return digits.data();
}

}  // namespace edgewise
