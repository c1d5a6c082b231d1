#include "core/io/metadata/tiff_directory.h"

#include <array>
#include <cmath>

namespace edgewise {
namespace {

/// The limit on the total size of one directory's values. Entries that would exceed it are skipped.
constexpr std::size_t kMostTagBytes = std::size_t(32) << 20;
constexpr std::size_t kMostChildren = 8;

/// The size in bytes of one value of a TIFF field type, or 0 for an unknown type.
std::size_t sizeOfType(std::uint64_t type) {
    constexpr std::array<std::size_t, 19> kSizes{0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8};
    return type < kSizes.size() ? kSizes[type] : 0;
}

bool isRatio(const TiffEntry& entry) {
    return entry.type == TiffEntry::Rational || entry.type == TiffEntry::SignedRational;
}

/// How a file's directories are encoded, as its header says: the byte order, and classic TIFF or BigTIFF.
struct TiffVariant {
    ByteOrder order;
    /// The bytes in an offset, and in a directory's count of entries. In both variants, the header holds the
    /// first directory's offset at byte `offsetSize`.
    int offsetSize, countSize;

    explicit TiffVariant(std::string_view file) : order(file[0] == 'I' ? ByteOrder::Little : ByteOrder::Big) {
        constexpr int kBigTiff = 43;  // Raw formats put numbers of their own in place of 42.
        const bool big = readInteger(file.substr(2, 2), order) == kBigTiff;
        offsetSize = big ? 8 : 4;
        countSize = big ? 8 : 2;
    }
    std::uint64_t read(std::string_view bytes, std::uint64_t at, int size) const {
        return readInteger(slice(bytes, at, size), order);
    }
    Bytes offset(std::uint64_t value) const { return integerBytes(value, offsetSize, order); }
};

TiffDirectory parseDirectory(const ByteSource& file, const TiffVariant& variant, double offset) {
    constexpr std::uint64_t kMostEntries = 65'535;
    TiffDirectory directory;
    if (offset < 8 || offset >= double(file.size())) return directory;
    const std::size_t width = variant.offsetSize, entrySize = 4 + 2 * width;
    const auto start = std::uint64_t(offset);
    const std::uint64_t stated = variant.read(file.read({start, 8}), 0, variant.countSize);
    const Bytes table = file.read({start + variant.countSize, std::min(stated, kMostEntries) * entrySize});
    std::size_t bytesLeft = kMostTagBytes;
    for (std::size_t i = 0; i < table.size() / entrySize; ++i) {
        const std::string_view entry = slice(table, i * entrySize, entrySize);
        const auto type = std::uint16_t(variant.read(entry, 2, 2));
        const std::size_t size =
            sizeOfType(type) * std::min<std::uint64_t>(variant.read(entry, 4, int(width)), bytesLeft + 1);
        const std::uint64_t valueOffset = size > width ? variant.read(entry, 4 + width, int(width)) : 0;
        if (size == 0 || size > bytesLeft || file.clipped({valueOffset, size}).size != size) continue;
        bytesLeft -= size;
        directory[TiffTag(variant.read(entry, 0, 2))] = {
            type, size > width ? file.read({valueOffset, size}) : Bytes(entry.substr(4 + width, size)),
            valueOffset};
    }
    return directory;
}

/// Appends a directory and its values, and returns the directory's offset. A maker note that already stands
/// at its original offset is not written again.
std::uint64_t appendDirectory(Bytes& file, TiffDirectory directory) {
    const TiffVariant variant(file);
    const std::size_t width = variant.offsetSize;
    std::erase_if(directory,
                  [&](const auto& each) { return each.second.type >= TiffEntry::Long8 && width < 8; });
    const auto align = [&] { file.append(file.size() % 2, '\0'); };
    Bytes table = integerBytes(directory.size(), variant.countSize, variant.order);
    for (const auto& [tag, entry] : directory) {
        table += integerBytes(std::uint16_t(tag), 2, variant.order) +
                 integerBytes(entry.type, 2, variant.order) +
                 variant.offset(entry.value.size() / sizeOfType(entry.type));
        if (entry.value.size() <= width) {
            table += entry.value + Bytes(width - entry.value.size(), '\0');
        } else if (tag == TiffTag::MakerNote && slice(file, entry.valueOffset).starts_with(entry.value)) {
            table += variant.offset(entry.valueOffset);
        } else {
            align();
            table += variant.offset(file.size());
            file += entry.value;
        }
    }
    align();
    const std::uint64_t start = file.size();
    file += table + variant.offset(0);
    return start;
}

void swapByteOrder(TiffEntry& entry) {
    const auto unit = std::ptrdiff_t(isRatio(entry) ? 4 : sizeOfType(entry.type));
    for (auto at = entry.value.begin(); at != entry.value.end(); at += unit) std::reverse(at, at + unit);
}

}  // namespace

std::vector<double> TiffTags::numbers(const TiffDirectory& directory, TiffTag tag) const {
    std::vector<double> values;
    const auto found = directory.find(tag);
    if (found == directory.end()) return values;
    const TiffEntry& entry = found->second;
    const std::size_t size = sizeOfType(entry.type);
    const auto read = [&](std::size_t at, std::size_t length) {
        const std::uint64_t value = readInteger(slice(entry.value, at, length), order);
        return entry.type == TiffEntry::SignedRational ? double(std::int32_t(value)) : double(value);
    };
    for (std::size_t at = 0; at < entry.value.size(); at += size) {
        values.push_back(!isRatio(entry)        ? read(at, size)
                         : read(at + 4, 4) == 0 ? 0
                                                : read(at, 4) / read(at + 4, 4));
    }
    return values;
}

std::optional<double> TiffTags::number(const TiffDirectory& directory, TiffTag tag) const {
    const std::vector<double> values = numbers(directory, tag);
    return values.empty() ? std::nullopt : std::optional(values.front());
}

TiffEntry TiffTags::integer(TiffEntry::Type type, std::uint64_t value) const {
    return {type, integerBytes(value, int(sizeOfType(type)), order)};
}

/// A small value's denominator is chosen to preserve its reciprocal, since shutter speeds are read as 1/n.
TiffEntry TiffTags::ratio(double value) const {
    const double denominator = value >= 1e-6 && value < 0.3 ? std::round(1000 / value) : 1000;
    return {TiffEntry::Rational, integerBytes(std::llround(value * denominator), 4, order) +
                                     integerBytes(std::uint64_t(denominator), 4, order)};
}

void TiffTags::fillFrom(const TiffTags& other) {
    for (const auto directory : {&TiffTags::image, &TiffTags::exif, &TiffTags::gps, &TiffTags::interop}) {
        for (auto [tag, entry] : other.*directory) {
            if (other.order != order) swapByteOrder(entry);
            (this->*directory).try_emplace(tag, std::move(entry));
        }
    }
}

std::string_view bytesOf(const TiffDirectory& directory, TiffTag tag) {
    const auto found = directory.find(tag);
    return found == directory.end() ? std::string_view() : found->second.value;
}

std::optional<TiffTags> parseTiff(std::string_view bytes) {
    return parseTiff(ByteSource::of(bytes));
}

std::optional<TiffTags> parseTiff(const ByteSource& file) {
    const Bytes header = file.read({0, 16});
    if (header.size() < 10 || !(header.starts_with("II") || header.starts_with("MM"))) return std::nullopt;
    const TiffVariant variant(header);
    TiffTags tags{.order = variant.order};
    const auto follow = [&](const TiffDirectory& from, TiffTag link) {
        return parseDirectory(file, variant, tags.number(from, link).value_or(0));
    };
    tags.image =
        parseDirectory(file, variant, double(variant.read(header, variant.offsetSize, variant.offsetSize)));
    tags.exif = follow(tags.image, TiffTag::ExifDirectory);
    tags.gps = follow(tags.image, TiffTag::GpsDirectory);
    tags.interop = follow(tags.exif, TiffTag::InteropDirectory);
    for (const double offset : tags.numbers(tags.image, TiffTag::SubDirectories)) {
        if (tags.children.size() < kMostChildren)
            tags.children.push_back(parseDirectory(file, variant, offset));
    }
    return tags;
}

std::string_view thumbnailIn(std::string_view exif) {
    const std::optional<TiffTags> tags = parseTiff(exif);
    if (!tags) return {};
    const TiffVariant variant(exif);
    const int width = variant.offsetSize;
    const std::uint64_t first = variant.read(exif, width, width),
                        link = first + variant.countSize +
                               variant.read(exif, first, variant.countSize) * (4 + 2 * width);
    const TiffDirectory second =
        parseDirectory(ByteSource::of(exif), variant, double(variant.read(exif, link, width)));
    const auto number = [&](TiffTag tag) {
        return std::uint64_t(std::clamp(tags->number(second, tag).value_or(0), 0., double(exif.size())));
    };
    return slice(exif, number(TiffTag::JpegStart), number(TiffTag::JpegLength));
}

void appendDirectories(Bytes& file, TiffTags tags) {
    const TiffVariant variant(file);
    const auto link = [&](TiffDirectory& from, TiffTag tag, const TiffDirectory& to) {
        from.erase(tag);
        if (to.empty()) return;
        from[tag] = tags.integer(variant.offsetSize == 8 ? TiffEntry::Long8 : TiffEntry::Long,
                                 appendDirectory(file, to));
    };
    link(tags.exif, TiffTag::InteropDirectory, tags.interop);
    link(tags.image, TiffTag::ExifDirectory, tags.exif);
    link(tags.image, TiffTag::GpsDirectory, tags.gps);
    const Bytes first = variant.offset(appendDirectory(file, tags.image));
    file.replace(first.size(), first.size(), first);
}

Bytes tiffBlock(TiffTags tags) {
    Bytes block =
        (tags.order == ByteOrder::Little ? "II" : "MM") + integerBytes(42, 2, tags.order) + Bytes(4, '\0');
    if (const auto note = tags.exif.find(TiffTag::MakerNote); note != tags.exif.end()) {
        block.resize(std::max<std::uint64_t>(block.size(), note->second.valueOffset));
        block += note->second.value;
    }
    appendDirectories(block, std::move(tags));
    return block;
}

}  // namespace edgewise
