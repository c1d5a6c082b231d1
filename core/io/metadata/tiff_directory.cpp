#include "core/io/metadata/tiff_directory.h"

#include <algorithm>
#include <array>

namespace edgewise {
namespace {

constexpr std::size_t kEntrySize = 12;
constexpr std::size_t kMostTagBytes = std::size_t(16) << 20;  // In one directory.

/// Bytes a value, or 0 for an unknown type.
std::size_t sizeOfType(std::uint32_t type) {
    constexpr std::array<std::size_t, 14> kSizes{0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4};
    return type < kSizes.size() ? kSizes[type] : 0;
}

TiffDirectory parseDirectory(std::string_view file, std::size_t start, ByteOrder order) {
    TiffDirectory directory;
    if (start < 8 || start + 2 > file.size()) return directory;
    const std::size_t count = std::min<std::size_t>(readInteger(file.substr(start, 2), order),
                                                    (file.size() - start - 2) / kEntrySize);
    std::size_t allowance = kMostTagBytes;
    for (std::size_t i = 0; i < count; ++i) {
        const std::string_view entry = file.substr(start + 2 + i * kEntrySize, kEntrySize);
        const auto type = std::uint16_t(readInteger(entry.substr(2, 2), order));
        const std::size_t size = sizeOfType(type) * readInteger(entry.substr(4, 4), order);
        const std::size_t place = readInteger(entry.substr(8, 4), order);
        if (size == 0 || size > allowance || (size > 4 && place + size > file.size())) continue;
        allowance -= size;
        directory[TiffTag(readInteger(entry.substr(0, 2), order))] = {
            type, Bytes(size > 4 ? file.substr(place, size) : entry.substr(8, size))};
    }
    return directory;
}

/// Returns where the directory starts.
std::uint32_t appendDirectory(Bytes& file, const TiffDirectory& directory, ByteOrder order) {
    const auto align = [&] { file.append(file.size() % 2, '\0'); };
    Bytes table = integerBytes(std::uint32_t(directory.size()), 2, order);
    for (const auto& [tag, entry] : directory) {
        table += integerBytes(std::uint32_t(tag), 2, order) + integerBytes(entry.type, 2, order) +
                 integerBytes(std::uint32_t(entry.value.size() / sizeOfType(entry.type)), 4, order);
        if (entry.value.size() <= 4) {
            table += entry.value + Bytes(4 - entry.value.size(), '\0');
        } else {
            align();
            table += integerBytes(std::uint32_t(file.size()), 4, order);
            file += entry.value;
        }
    }
    align();
    const auto start = std::uint32_t(file.size());
    file += table + Bytes(4, '\0');
    return start;
}

}  // namespace

std::uint32_t readInteger(std::string_view bytes, ByteOrder order) {
    std::uint32_t value = 0;
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        value = value << 8 | std::uint8_t(bytes[order == ByteOrder::Big ? i : bytes.size() - 1 - i]);
    }
    return value;
}

Bytes integerBytes(std::uint32_t value, int size, ByteOrder order) {
    Bytes bytes;
    for (int i = 0; i < size; ++i) bytes += char(value >> 8 * (order == ByteOrder::Big ? size - 1 - i : i));
    return bytes;
}

std::optional<std::uint32_t> TiffTags::number(TiffTag tag) const {
    const auto found = image.find(tag);
    if (found == image.end() || sizeOfType(found->second.type) > 4) return std::nullopt;
    return readInteger(found->second.value.substr(0, sizeOfType(found->second.type)), order);
}

std::optional<double> TiffTags::ratio(TiffTag tag) const {
    const auto found = exif.find(tag);
    if (found == exif.end() || found->second.type != TiffEntry::Rational) return std::nullopt;
    const std::string_view value = found->second.value;
    const std::uint32_t denominator = readInteger(value.substr(4, 4), order);
    if (denominator == 0) return std::nullopt;
    return double(readInteger(value.substr(0, 4), order)) / denominator;
}

TiffTags TiffTags::in(ByteOrder other) const {
    TiffTags tags = *this;
    tags.order = other;
    if (other == order) return tags;
    for (TiffDirectory* directory : {&tags.image, &tags.exif, &tags.gps}) {
        for (auto& [tag, entry] : *directory) {
            constexpr int kDouble = 12;  // The other types of eight bytes are two integers.
            const auto unit =
                std::ptrdiff_t(entry.type == kDouble ? 8 : std::min<std::size_t>(sizeOfType(entry.type), 4));
            for (auto at = entry.value.begin(); at != entry.value.end(); at += unit)
                std::reverse(at, at + unit);
        }
    }
    return tags;
}

std::optional<TiffTags> parseTiff(std::string_view bytes) {
    if (bytes.size() < 10 || !(bytes.starts_with("II") || bytes.starts_with("MM"))) return std::nullopt;
    TiffTags tags{.order = bytes[0] == 'I' ? ByteOrder::Little : ByteOrder::Big};
    constexpr std::uint32_t kBigTiff = 43;  // Raw formats put numbers of their own in place of 42.
    if (readInteger(bytes.substr(2, 2), tags.order) == kBigTiff) return std::nullopt;
    tags.image = parseDirectory(bytes, readInteger(bytes.substr(4, 4), tags.order), tags.order);
    tags.exif = parseDirectory(bytes, tags.number(TiffTag::ExifDirectory).value_or(0), tags.order);
    tags.gps = parseDirectory(bytes, tags.number(TiffTag::GpsDirectory).value_or(0), tags.order);
    return tags;
}

void appendDirectories(Bytes& file, TiffTags tags) {
    if (file.empty())
        file = (tags.order == ByteOrder::Little ? "II" : "MM") + integerBytes(42, 2, tags.order) +
               Bytes(4, '\0');
    const auto link = [&](TiffTag tag, const TiffDirectory& directory) {
        tags.image.erase(tag);
        if (directory.empty()) return;
        tags.image[tag] = {TiffEntry::Long,
                           integerBytes(appendDirectory(file, directory, tags.order), 4, tags.order)};
    };
    link(TiffTag::ExifDirectory, tags.exif);
    link(TiffTag::GpsDirectory, tags.gps);
    const std::uint32_t first = appendDirectory(file, tags.image, tags.order);
    file.replace(4, 4, integerBytes(first, 4, tags.order));
}

}  // namespace edgewise
