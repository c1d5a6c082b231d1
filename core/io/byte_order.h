#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "core/io/files.h"

/// Reading and writing the integers of binary formats. Reads are safe on truncated data.
namespace edgewise {

enum class ByteOrder { Little, Big };

/// Up to `size` bytes from `at`; fewer where the bytes end.
inline std::string_view slice(std::string_view bytes, std::uint64_t at,
                              std::uint64_t size = std::string_view::npos) {
    return bytes.substr(std::min<std::uint64_t>(at, bytes.size()), size);
}

/// Reads all of `bytes`, at most eight, as one unsigned integer. No bytes give 0.
inline std::uint64_t readInteger(std::string_view bytes, ByteOrder order) {
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < bytes.size(); ++i)
        value = value << 8 | std::uint8_t(bytes[order == ByteOrder::Big ? i : bytes.size() - 1 - i]);
    return value;
}

/// The unsigned integer of `size` bytes at offset `at`. Bytes beyond the end are left out.
inline std::uint64_t bigEndianAt(std::string_view bytes, std::uint64_t at, int size) {
    return readInteger(slice(bytes, at, size), ByteOrder::Big);
}

inline std::uint64_t littleEndianAt(std::string_view bytes, std::uint64_t at, int size) {
    return readInteger(slice(bytes, at, size), ByteOrder::Little);
}

/// Encodes the lowest `size` bytes of `value`.
inline Bytes integerBytes(std::uint64_t value, int size, ByteOrder order) {
    Bytes bytes;
    for (int i = 0; i < size; ++i) bytes += char(value >> 8 * (order == ByteOrder::Big ? size - 1 - i : i));
    return bytes;
}

/// For libraries that take bytes as unsigned.
inline const std::uint8_t* unsignedData(std::string_view bytes) {
    return reinterpret_cast<const std::uint8_t*>(bytes.data());
}

}  // namespace edgewise
