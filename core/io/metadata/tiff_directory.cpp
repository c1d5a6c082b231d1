#include "core/io/metadata/tiff_directory.h"

#include <array>
#include <cmath>

namespace edgewise {
namespace {

constexpr std::size_t kMostTagBytes = std::size_t(32) << 20;  // In one directory.
constexpr std::size_t kMostChildren = 8;

/// Bytes a value, or 0 for an unknown type.
std::size_t sizeOfType(std::uint64_t type) {
    constexpr std::array<std::size_t, 19> kSizes{0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8};
    return type < kSizes.size() ? kSizes[type] : 0;
}

bool isRatio(const TiffEntry& entry) {
    return entry.type == TiffEntry::Rational || entry.type == TiffEntry::SignedRational;
}

/// What the header says of how directories are written.
struct Dialect {
    ByteOrder order;
    int offsetSize, countSize;  ///< The header's own offset stands at `offsetSize`.

    explicit Dialect(std::string_view file) : order(file[0] == 'I' ? ByteOrder::Little : ByteOrder::Big) {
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

TiffDirectory parseDirectory(const ByteSource& file, const Dialect& dialect, double offset) {
    constexpr std::uint64_t kMostEntries = 65'535;
    TiffDirectory directory;
    if (offset < 8 || offset >= double(file.size())) return directory;
    const std::size_t width = dialect.offsetSize, entrySize = 4 + 2 * width;
    const auto start = std::uint64_t(offset);
    const std::uint64_t stated = dialect.read(file.read({start, 8}), 0, dialect.countSize);
    const Bytes table = file.read({start + dialect.countSize, std::min(stated, kMostEntries) * entrySize});
    std::size_t allowance = kMostTagBytes;
    for (std::size_t i = 0; i < table.size() / entrySize; ++i) {
        const std::string_view entry = slice(table, i * entrySize, entrySize);
        const auto type = std::uint16_t(dialect.read(entry, 2, 2));
        const std::size_t size =
            sizeOfType(type) * std::min<std::uint64_t>(dialect.read(entry, 4, int(width)), allowance + 1);
        const std::uint64_t place = size > width ? dialect.read(entry, 4 + width, int(width)) : 0;
        if (size == 0 || size > allowance || file.clipped({place, size}).size != size) continue;
        allowance -= size;
        directory[TiffTag(dialect.read(entry, 0, 2))] = {
            type, size > width ? file.read({place, size}) : Bytes(entry.substr(4 + width, size)), place};
    }
    return directory;
}

/// Returns where the directory starts. A maker note that already stands in its place is not written again.
std::uint64_t appendDirectory(Bytes& file, TiffDirectory directory) {
    const Dialect dialect(file);
    const std::size_t width = dialect.offsetSize;
    std::erase_if(directory,
                  [&](const auto& each) { return each.second.type >= TiffEntry::Long8 && width < 8; });
    const auto align = [&] { file.append(file.size() % 2, '\0'); };
    Bytes table = integerBytes(directory.size(), dialect.countSize, dialect.order);
    for (const auto& [tag, entry] : directory) {
        table += integerBytes(std::uint16_t(tag), 2, dialect.order) +
                 integerBytes(entry.type, 2, dialect.order) +
                 dialect.offset(entry.value.size() / sizeOfType(entry.type));
        if (entry.value.size() <= width) {
            table += entry.value + Bytes(width - entry.value.size(), '\0');
        } else if (tag == TiffTag::MakerNote && slice(file, entry.place).starts_with(entry.value)) {
            table += dialect.offset(entry.place);
        } else {
            align();
            table += dialect.offset(file.size());
            file += entry.value;
        }
    }
    align();
    const std::uint64_t start = file.size();
    file += table + dialect.offset(0);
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

/// A small value keeps its reciprocal, since shutter speeds are read as that.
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
    const Dialect dialect(header);
    TiffTags tags{.order = dialect.order};
    const auto follow = [&](const TiffDirectory& from, TiffTag link) {
        return parseDirectory(file, dialect, tags.number(from, link).value_or(0));
    };
    tags.image =
        parseDirectory(file, dialect, double(dialect.read(header, dialect.offsetSize, dialect.offsetSize)));
    tags.exif = follow(tags.image, TiffTag::ExifDirectory);
    tags.gps = follow(tags.image, TiffTag::GpsDirectory);
    tags.interop = follow(tags.exif, TiffTag::InteropDirectory);
    for (const double offset : tags.numbers(tags.image, TiffTag::SubDirectories)) {
        if (tags.children.size() < kMostChildren)
            tags.children.push_back(parseDirectory(file, dialect, offset));
    }
    return tags;
}

std::string_view thumbnailIn(std::string_view exif) {
    const std::optional<TiffTags> tags = parseTiff(exif);
    if (!tags) return {};
    const Dialect dialect(exif);
    const int width = dialect.offsetSize;
    const std::uint64_t first = dialect.read(exif, width, width),
                        link = first + dialect.countSize +
                               dialect.read(exif, first, dialect.countSize) * (4 + 2 * width);
    const TiffDirectory second =
        parseDirectory(ByteSource::of(exif), dialect, double(dialect.read(exif, link, width)));
    const auto number = [&](TiffTag tag) {
        return std::uint64_t(std::clamp(tags->number(second, tag).value_or(0), 0., double(exif.size())));
    };
    return slice(exif, number(TiffTag::JpegStart), number(TiffTag::JpegLength));
}

void appendDirectories(Bytes& file, TiffTags tags) {
    const Dialect dialect(file);
    const auto link = [&](TiffDirectory& from, TiffTag tag, const TiffDirectory& to) {
        from.erase(tag);
        if (to.empty()) return;
        from[tag] = tags.integer(dialect.offsetSize == 8 ? TiffEntry::Long8 : TiffEntry::Long,
                                 appendDirectory(file, to));
    };
    link(tags.exif, TiffTag::InteropDirectory, tags.interop);
    link(tags.image, TiffTag::ExifDirectory, tags.exif);
    link(tags.image, TiffTag::GpsDirectory, tags.gps);
    const Bytes first = dialect.offset(appendDirectory(file, tags.image));
    file.replace(first.size(), first.size(), first);
}

Bytes tiffBlock(TiffTags tags) {
    Bytes block =
        (tags.order == ByteOrder::Little ? "II" : "MM") + integerBytes(42, 2, tags.order) + Bytes(4, '\0');
    if (const auto note = tags.exif.find(TiffTag::MakerNote); note != tags.exif.end()) {
        block.resize(std::max<std::uint64_t>(block.size(), note->second.place));
        block += note->second.value;
    }
    appendDirectories(block, std::move(tags));
    return block;
}

}  // namespace edgewise
