#include "core/io/metadata/jpeg_segments.h"

#include <glib.h>

#include "core/io/metadata/exif.h"
#include "core/io/metadata/iptc.h"

namespace edgewise {
namespace {

using namespace std::string_view_literals;

/// The most that a segment holds after its two-byte length.
constexpr std::size_t kMostSegmentBytes = 65'533;
constexpr char kApp1 = '\xe1', kApp13 = '\xed', kStartOfScan = '\xda';
constexpr std::string_view kXmpPrefix = "http://ns.adobe.com/xap/1.0/\0"sv;
constexpr std::string_view kPhotoshopPrefix = "Photoshop 3.0\0"sv;

// Extended XMP, from part 3 of the XMP specification, is a second packet, which the standard packet names by
// its MD5 digest. It is cut into pieces. Each starts with the digest, the whole length and the piece's
// offset.
constexpr std::string_view kExtensionPrefix = "http://ns.adobe.com/xmp/extension/\0"sv;
constexpr const char* kExtensionProperty = "HasExtendedXMP";
constexpr std::size_t kDigestSize = 32, kPieceHeaderBytes = kDigestSize + 8;

/// Reassembles the extended XMP that `packet` names from `pieces`, and merges it into the packet.
Bytes withExtendedXmp(Bytes packet, const std::vector<std::string_view>& pieces) {
    std::optional<Xmp> xmp = pieces.empty() ? std::nullopt : Xmp::parse(packet);
    const std::optional<std::string> digest =
        xmp ? xmp->get(schema::kNote, kExtensionProperty) : std::nullopt;
    if (!digest) return packet;
    std::map<std::uint64_t, std::string_view> inOrder;
    for (const std::string_view piece : pieces) {
        if (piece.starts_with(*digest))
            inOrder[bigEndianAt(piece, kDigestSize + 4, 4)] = slice(piece, kPieceHeaderBytes);
    }
    Bytes extension;
    for (const auto& [offset, piece] : inOrder) extension += piece;
    xmp->overlay(Xmp::parse(extension).value_or(Xmp()));
    return xmp->packet();
}

Bytes segment(char marker, std::string_view prefix, std::string_view content) {
    return (Bytes{'\xff', marker} + integerBytes(2 + prefix.size() + content.size(), 2, ByteOrder::Big))
        .append(prefix)
        .append(content);
}

/// Makes the EXIF segment. Until the block fits, it drops the maker note, and then the largest tags.
Bytes exifSegment(Bytes exif) {
    while (kExifPrefix.size() + exif.size() > kMostSegmentBytes) {
        TiffTags tags = parseTiff(exif).value();
        if (tags.exif.erase(TiffTag::MakerNote) == 0) {
            std::tuple<std::size_t, TiffDirectory*, TiffTag> largest{};
            for (TiffDirectory* directory : {&tags.image, &tags.exif, &tags.gps}) {
                for (const auto& [tag, entry] : *directory) {
                    if (entry.value.size() > std::get<0>(largest))
                        largest = {entry.value.size(), directory, tag};
                }
            }
            std::get<1>(largest)->erase(std::get<2>(largest));
        }
        exif = tiffBlock(std::move(tags));
    }
    return segment(kApp1, kExifPrefix, exif);
}

/// Makes the XMP segments. If the packet does not fit in one, its largest properties move to extended XMP
/// first, so that readers which do not support that lose the fewest.
Bytes xmpSegments(const Bytes& packet) {
    constexpr std::size_t kRoom = kMostSegmentBytes - kXmpPrefix.size(), kRoomForDigest = 200;
    if (packet.size() <= kRoom) return segment(kApp1, kXmpPrefix, packet);
    Xmp standard = Xmp::parse(packet).value_or(Xmp()), extended;
    std::vector<Xmp::Property> properties = standard.properties();
    std::ranges::stable_sort(properties, std::greater(), &Xmp::Property::bytes);
    for (const Xmp::Property& property : properties) {
        if (standard.packet().size() + kRoomForDigest <= kRoom) break;
        extended.copy(standard, property);
        standard.erase(property.schema.c_str(), property.name);
    }
    const Bytes extension = extended.packet(true);
    const std::unique_ptr<char, decltype(&g_free)> digest(
        g_compute_checksum_for_data(G_CHECKSUM_MD5, unsignedData(extension), extension.size()), g_free);
    Bytes name = digest.get();
    std::ranges::transform(name, name.begin(), g_ascii_toupper);
    if (!extension.empty()) standard.set(schema::kNote, kExtensionProperty, name);

    Bytes segments = segment(kApp1, kXmpPrefix, standard.packet());
    constexpr std::size_t kPieceBytes = kMostSegmentBytes - kExtensionPrefix.size() - kPieceHeaderBytes;
    for (std::size_t at = 0; at < extension.size(); at += kPieceBytes) {
        segments += segment(kApp1, kExtensionPrefix,
                            name + integerBytes(extension.size(), 4, ByteOrder::Big) +
                                integerBytes(at, 4, ByteOrder::Big) + extension.substr(at, kPieceBytes));
    }
    return segments;
}

/// Calls `visit(marker, content)` for each segment of the header, and returns the rest of the file, or
/// nothing if no scan starts. Like libjpeg, this steps over stray bytes between segments.
template <class Visit>
std::string_view walkHeader(std::string_view jpeg, const Visit& visit) {
    for (std::size_t at = jpeg.find('\xff', 2); at < jpeg.size() && jpeg.size() - at > 4;
         at = jpeg.find('\xff', at)) {
        const char marker = jpeg[++at];
        if (marker == kStartOfScan) return jpeg.substr(at);
        if (marker == '\xff' || marker == '\0') continue;
        const std::size_t size = std::max<std::size_t>(bigEndianAt(jpeg, at + 1, 2), 2);
        visit(marker, slice(jpeg, at + 3, size - 2));
        at += 1 + size;
    }
    return {};
}

}  // namespace

std::string_view jpegScans(std::string_view jpeg) {
    return walkHeader(jpeg, [](char, std::string_view) {});
}

Metadata readJpegSegments(std::string_view jpeg) {
    Metadata metadata;
    std::vector<std::string_view> extension;
    walkHeader(jpeg, [&](char marker, std::string_view content) {
        const auto is = [&](char wanted, std::string_view prefix) {
            if (marker != wanted || !content.starts_with(prefix)) return false;
            content.remove_prefix(prefix.size());
            return true;
        };
        if (is(kApp1, kExifPrefix) && metadata.exif.empty()) metadata.exif = content;
        if (is(kApp1, kXmpPrefix) && metadata.xmp.empty()) metadata.xmp = content;
        if (is(kApp1, kExtensionPrefix)) extension.push_back(content);
        if (is(kApp13, kPhotoshopPrefix)) metadata.iptc += content;
    });
    metadata.xmp = withExtendedXmp(std::move(metadata.xmp), extension);
    return metadata;
}

Bytes jpegSegments(const Metadata& metadata) {
    Bytes segments;
    if (!metadata.exif.empty()) segments += exifSegment(metadata.exif);
    if (!metadata.xmp.empty()) segments += xmpSegments(metadata.xmp);
    const Bytes resources = metadata.iptc.empty() ? Bytes() : wrapIptc(metadata.iptc);
    constexpr std::size_t kPieceBytes = kMostSegmentBytes - kPhotoshopPrefix.size();
    for (std::size_t at = 0; at < resources.size(); at += kPieceBytes)
        segments += segment(kApp13, kPhotoshopPrefix, slice(resources, at, kPieceBytes));
    return segments;
}

}  // namespace edgewise
