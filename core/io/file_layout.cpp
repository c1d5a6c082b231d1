// Walks the container of each format (JPEG segments, PNG and RIFF chunks, ISO boxes, TIFF directories and a
// few raw formats' own headers) just far enough to find the coded pixels, the orientation and the XMP.

#include "core/io/file_layout.h"

#include "core/io/codecs/chunks.h"
#include "core/io/codecs/codecs.h"
#include "core/io/codecs/heif_boxes.h"
#include "core/io/metadata/exif.h"
#include "core/io/metadata/jpeg_segments.h"
#include "core/io/metadata/xmp.h"

namespace edgewise {
namespace {

using namespace std::string_view_literals;

/// As the size of a ByteRange, reaches to the end of the file.
constexpr std::uint64_t kToEnd = ~std::uint64_t(0);
/// Where a format's structure is not parsed, its metadata is searched for in this many bytes at one end.
constexpr std::uint64_t kSearchedBytes = 1 << 20;

int orientationOfExif(std::string_view exif) {
    if (exif.starts_with(kExifPrefix)) exif.remove_prefix(kExifPrefix.size());
    return orientationIn(parseTiff(exif).value_or(TiffTags()));
}

/// The layout of a JPEG stream at offset `start`. The read grows until it covers the whole header.
FileLayout layoutOfJpeg(const ByteSource& file, std::uint64_t start = 0) {
    for (std::uint64_t length = 1 << 16;; length *= 4) {
        const Bytes head = file.read({start, length});
        const std::string_view scans = jpegScans(head);
        if (scans.empty() && head.size() == length) continue;
        Metadata metadata = readJpegSegments(head);
        return {{{start + head.size() - scans.size(), kToEnd}},
                orientationOfExif(metadata.exif),
                std::move(metadata.xmp)};
    }
}

/// The layout of a PNG or WebP file.
FileLayout layoutOfChunks(const ByteSource& file, bool isPng) {
    constexpr std::array kPixelChunks{"IHDR"sv, "PLTE"sv, "IDAT"sv, "VP8 "sv, "VP8L"sv, "ALPH"sv};
    FileLayout layout;
    for (std::uint64_t at = isPng ? 8 : 12; at + 8 <= file.size();) {
        const Bytes head = file.read({at, 8}), type = head.substr(isPng ? 4 : 0, 4);
        if (type[0] == '\0') break;
        const ByteRange content{at + 8, isPng ? bigEndianAt(head, 0, 4) : littleEndianAt(head, 4, 4)};
        if (std::ranges::count(kPixelChunks, type) > 0) layout.pixels.push_back(content);
        if (type == "eXIf" || type == "EXIF") layout.orientation = orientationOfExif(file.read(content));
        if (type == "XMP ") layout.xmp = file.read(content);
        if (type == "iTXt" && file.read({content.start, kPngXmpHead.size()}) == kPngXmpHead)
            layout.xmp = file.read(content).erase(0, kPngXmpHead.size());
        at = content.start + content.size + (isPng ? 4 : content.size % 2);  // A checksum, or padding.
    }
    return layout;
}

/// The layout of a TIFF file or a raw file built like one. Previews do not count as pixels, because editors
/// rewrite them.
FileLayout layoutOfTiff(const ByteSource& file, TiffTags tags) {
    using enum TiffTag;
    FileLayout layout{.orientation = orientationIn(tags), .xmp = Bytes(bytesOf(tags.image, Xmp))};
    if (tags.image.contains(PanasonicPreview)) {
        layout.pixels = {{std::uint64_t(std::abs(tags.number(PanasonicRawOffset).value_or(0))), kToEnd}};
        if (layout.xmp.empty()) layout.xmp = readJpegSegments(bytesOf(tags.image, PanasonicPreview)).xmp;
        return layout;
    }
    tags.children.push_back(tags.image);
    for (const TiffDirectory& picture : tags.children) {
        if (tags.number(picture, SubfileType).value_or(0) != 0) continue;
        const bool isTiled = picture.contains(TileOffsets);
        const std::vector<double> starts = tags.numbers(picture, isTiled ? TileOffsets : StripOffsets),
                                  sizes = tags.numbers(picture, isTiled ? TileByteCounts : StripByteCounts);
        const auto toFileOffset = [&](double number) {
            return std::uint64_t(std::clamp(number, 0., double(file.size())));
        };
        for (std::size_t i = 0; i < std::min(starts.size(), sizes.size()); ++i)
            layout.pixels.push_back({toFileOffset(starts[i]), toFileOffset(sizes[i])});
    }
    return layout;
}

/// The layout of a JPEG XL container, whose codestream is in one "jxlc" box or in numbered "jxlp" boxes.
FileLayout layoutOfJxl(const ByteSource& file) {
    constexpr std::uint64_t kPartNumberBytes = 4;
    FileLayout layout;
    for (const auto& [type, content] : boxesIn(file, {0, kToEnd})) {
        if (type == "jxlc") layout.pixels.push_back(content);
        if (type == "jxlp" && content.size > kPartNumberBytes)
            layout.pixels.push_back({content.start + kPartNumberBytes, content.size - kPartNumberBytes});
        if (type == "xml ") layout.xmp = file.read(content);
        if (type == "brob" && file.read({content.start, 4}) == "xml ")  // Compressed with Brotli.
            layout.xmp = metadataOfJxl(file.read({0, kToEnd})).xmp;
    }
    return layout;
}

FileLayout layoutOfCr3(const ByteSource& file) {
    const Bytes head = file.read({0, kSearchedBytes});
    FileLayout layout{.orientation = orientationOfExif(slice(head, head.find("CMT1") + 4)),
                      .xmp = Bytes(xmpPacketIn(head))};
    for (const auto& [type, content] : boxesIn(file, {0, kToEnd})) {
        if (type == "mdat") layout.pixels.push_back(content);
    }
    return layout;
}

/// The layout of a CRW file, in Canon's CIFF format. The header is followed by a heap at offset `heap`, whose
/// last four bytes point to a table of its records.
FileLayout layoutOfCrw(const ByteSource& file, std::uint64_t heap) {
    constexpr std::uint64_t kSensorDataTag = 0x2005, kRecordBytes = 10;
    const auto number = [&](std::uint64_t at, int size) {
        return littleEndianAt(file.read({at, std::uint64_t(size)}), 0, size);
    };
    FileLayout layout{
        .xmp = Bytes(xmpPacketIn(file.read({file.size() - std::min(file.size(), kSearchedBytes), kToEnd})))};
    const std::uint64_t table = heap + number(file.size() - 4, 4),
                        end = table + 2 + kRecordBytes * number(table, 2);
    for (std::uint64_t at = table + 2; at < end; at += kRecordBytes) {
        if (number(at, 2) == kSensorDataTag) layout.pixels = {{heap + number(at + 6, 4), number(at + 2, 4)}};
    }
    return layout;
}

FileLayout layoutByContent(const ByteSource& file) {
    const Bytes head = file.read({0, 108});
    if (isJpeg(head)) return layoutOfJpeg(file);
    if (head.starts_with("\x89PNG") || head.starts_with("RIFF")) return layoutOfChunks(file, head[1] == 'P');
    if (slice(head, 4, 4) == "JXL ") return layoutOfJxl(file);
    if (slice(head, 4, 8) == "ftypcrx ") return layoutOfCr3(file);
    if (slice(head, 4, 4) == "ftyp") {
        HeifItems items = itemsOfHeif(file);
        return {.pixels = std::move(items.pictures), .xmp = std::move(items.xmp)};
    }
    if (slice(head, 6, 8) == "HEAPCCDR") return layoutOfCrw(file, littleEndianAt(head, 2, 4));
    if (head.starts_with("\0MRM"sv)) {
        // Minolta's header gives the length of the metadata, and the sensor's data follows that.
        const std::uint64_t length = bigEndianAt(head, 4, 4);
        return {.pixels = {{8 + length, kToEnd}}, .xmp = Bytes(xmpPacketIn(file.read({8, length})))};
    }
    if (head.starts_with("FUJIFILM")) {
        // The header points to a JPEG preview that has the metadata, and to the sensor's data.
        FileLayout layout = layoutOfJpeg(file, bigEndianAt(head, 84, 4));
        layout.pixels = {{bigEndianAt(head, 100, 4), bigEndianAt(head, 104, 4)}};
        return layout;
    }
    if (std::optional<TiffTags> tags = parseTiff(file)) return layoutOfTiff(file, *std::move(tags));
    return {.xmp = Bytes(xmpPacketIn(file.read({0, kSearchedBytes})))};
}

}  // namespace

FileLayout layoutOf(const ByteSource& file) {
    FileLayout layout = layoutByContent(file);
    std::uint64_t total = 0;
    for (ByteRange& range : layout.pixels) total += (range = file.clipped(range)).size;
    if (total == 0 || total > file.size()) layout.pixels = {{0, file.size()}};
    return layout;
}

}  // namespace edgewise
