#include "core/io/checksum.h"

#include <zlib.h>

#include <array>
#include <cstdio>

#include "core/io/byte_order.h"
#include "core/io/file_layout.h"

namespace edgewise {
namespace {

std::string inHex(uLong crc) {
    std::array<char, 9> digits{};
    std::snprintf(digits.data(), digits.size(), "%08x", unsigned(crc));
    return digits.data();
}

}  // namespace

std::string checksum(std::string_view bytes) {
    return inHex(crc32_z(0, unsignedData(bytes), bytes.size()));
}

std::string photoChecksum(const ByteSource& photo) {
    constexpr std::uint64_t kBytesPerRead = 1 << 18;
    const FileLayout layout = layoutOf(photo);
    uLong crc = 0;
    for (const auto& [start, size] : layout.pixels) {
        for (std::uint64_t done = 0; done < size; done += kBytesPerRead) {
            const Bytes piece = photo.read({start + done, std::min(kBytesPerRead, size - done)});
            crc = crc32_z(crc, unsignedData(piece), piece.size());
        }
    }
    return inHex(crc) + "-" + std::to_string(layout.orientation);
}

std::string photoChecksum(std::string_view bytes) {
    return photoChecksum(ByteSource::of(bytes));
}

std::string sampleChecksum(const ByteSource& photo) {
    constexpr std::uint64_t kSampleBytes = 4096;
    const std::vector<ByteRange> pixels = layoutOf(photo).pixels;
    // From the middle, since the edge of a picture is often blank.
    std::uint64_t skipped = 0;
    for (const ByteRange range : pixels) skipped += range.size;
    skipped /= 2;
    Bytes sample;
    for (const auto& [start, size] : pixels) {
        if (skipped < size && sample.size() < kSampleBytes)
            sample += photo.read({start + skipped, std::min(size - skipped, kSampleBytes - sample.size())});
        skipped -= std::min(skipped, size);
    }
    return checksum(sample);
}

}  // namespace edgewise
