#include "core/io/raw/raw_metadata.h"

#include "core/io/metadata/exif.h"
#include "core/io/metadata/jpeg_segments.h"
#include "core/io/metadata/xmp.h"

namespace edgewise {
namespace {

using namespace std::string_view_literals;

/// Tags are searched for in this much of a file's start. Cameras write them before the sensor's data.
constexpr std::size_t kHeaderBytes = 1 << 20;

/// The embedded JPEG of a Fujifilm or Panasonic file, which alone has the full set of tags. Empty for others.
std::string_view previewWithTags(std::string_view file, const TiffTags& tags) {
    if (file.starts_with("FUJIFILM")) return slice(file, bigEndianAt(file, 84, 4), bigEndianAt(file, 88, 4));
    return file.starts_with("IIU") ? bytesOf(tags.image, TiffTag::PanasonicPreview) : ""sv;
}

/// Parses the TIFF structure that starts `gap` bytes after the first `marker` in the file's header.
TiffTags tagsAfter(std::string_view file, std::string_view marker, std::size_t gap = 0) {
    const std::size_t at = slice(file, 0, kHeaderBytes).find(marker);
    if (at == std::string_view::npos) return {};
    return parseTiff(slice(file, at + marker.size() + gap)).value_or(TiffTags());
}

/// The tags of the raw file itself, which is Minolta's MRW, Canon's CR3, or else built like a TIFF file.
TiffTags ownTags(std::string_view file) {
    if (file.starts_with("\0MRM"sv)) return tagsAfter(file, "\0TTW"sv, 4);
    if (slice(file, 4, 8) != "ftypcrx ") return parseTiff(file).value_or(TiffTags());
    // CR3 has a box for each directory.
    TiffTags tags = tagsAfter(file, "CMT1"), exif = tagsAfter(file, "CMT2"), gps = tagsAfter(file, "CMT4");
    tags.fillFrom({.order = exif.order, .exif = std::move(exif.image)});
    tags.fillFrom({.order = gps.order, .gps = std::move(gps.image)});
    return tags;
}

/// Makes tags of the capture details that LibRaw has parsed.
TiffTags tagsFromLibRaw(const libraw_data_t& raw) {
    std::tm time{};
    std::array<char, 20> date{};
    if (raw.other.timestamp != 0 && localtime_r(&raw.other.timestamp, &time))
        std::strftime(date.data(), date.size(), "%Y:%m:%d %H:%M:%S", &time);
    return tagsOf({.make = raw.idata.make,
                   .model = raw.idata.model,
                   .lens = raw.lens.Lens,
                   .artist = raw.other.artist,
                   .date = date.data(),
                   .seconds = raw.other.shutter,
                   .aperture = raw.other.aperture,
                   .focalLength = raw.other.focal_len,
                   .iso = raw.other.iso_speed});
}

}  // namespace

Metadata metadataOfRaw(std::string_view file, const libraw_data_t& raw) {
    TiffTags tags = ownTags(file);
    Metadata preview = readJpegSegments(previewWithTags(file, tags));
    if (preview.exif.starts_with(kExifPrefix)) preview.exif.erase(0, kExifPrefix.size());
    tags.fillFrom(parseTiff(preview.exif).value_or(TiffTags()));
    tags.fillFrom(tagsFromLibRaw(raw));

    Metadata metadata = metadataOfTiff(tags);
    if (metadata.iptc.empty()) metadata.iptc = std::move(preview.iptc);
    if (metadata.xmp.empty()) metadata.xmp = std::move(preview.xmp);
    if (metadata.xmp.empty() && raw.idata.xmpdata) metadata.xmp.assign(raw.idata.xmpdata, raw.idata.xmplen);
    if (metadata.xmp.empty()) metadata.xmp = xmpPacketIn(slice(file, 0, kHeaderBytes));
    return metadata;
}

}  // namespace edgewise
