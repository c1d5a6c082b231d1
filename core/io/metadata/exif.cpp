#include "core/io/metadata/exif.h"

namespace edgewise {
namespace {

/// Values of the ResolutionUnit tag.
constexpr int kInches = 2, kCentimetres = 3;
/// Values of the ColourSpace tag. Only Sony writes 2.
constexpr int kSrgbSpace = 1, kAdobeSpace = 2, kOtherSpace = 0xffff;
/// Values of the InteropIndex tag.
constexpr std::string_view kSrgbIndex = "R98", kAdobeIndex = "R03";

}  // namespace

TiffEntry textEntry(std::string_view text) {
    return {TiffEntry::Text, Bytes(text) + '\0'};
}

Bytes descriptiveExif(TiffTags tags, MakerNotes note) {
    using enum TiffTag;
    constexpr std::array kDescriptive{
        DocumentName,    Description,   Make,          Model,     Software,     DateTime,       Artist,
        HostComputer,    Rating,        RatingPercent, Copyright, WindowsTitle, WindowsComment, WindowsAuthor,
        WindowsKeywords, WindowsSubject};
    std::erase_if(tags.image,
                  [&](const auto& entry) { return std::ranges::count(kDescriptive, entry.first) == 0; });
    for (const TiffTag tag : {ColourSpace, Gamma, PixelWidth, PixelHeight, InteropDirectory, CfaPattern})
        tags.exif.erase(tag);
    if (note == MakerNotes::Drop) tags.exif.erase(TiffTag::MakerNote);
    tags.interop.clear();
    return tags.image.empty() && tags.exif.empty() && tags.gps.empty() ? Bytes() : tiffBlock(std::move(tags));
}

Metadata metadataOfTiff(const TiffTags& tags) {
    const std::string_view iptc = bytesOf(tags.image, TiffTag::Iptc);
    return {.exif = descriptiveExif(tags, MakerNotes::Drop),
            .xmp = Bytes(bytesOf(tags.image, TiffTag::Xmp)),
            .iptc = Bytes(iptc.empty() ? bytesOf(tags.image, TiffTag::PhotoshopResources) : iptc),
            .pixelsPerMillimetre = resolutionIn(tags),
            .orientation = orientationIn(tags)};
}

Bytes withTiffTags(Bytes tiff, const Metadata& metadata) {
    if (metadata.exif.empty() && metadata.xmp.empty() && metadata.iptc.empty()) return tiff;
    TiffTags tags = parseTiff(tiff).value();
    tags.fillFrom(parseTiff(metadata.exif).value_or(TiffTags()));
    tags.exif.erase(TiffTag::MakerNote);
    if (!metadata.xmp.empty()) tags.image[TiffTag::Xmp] = {TiffEntry::Byte, metadata.xmp};
    if (!metadata.iptc.empty()) tags.image[TiffTag::Iptc] = {TiffEntry::Opaque, metadata.iptc};
    appendDirectories(tiff, std::move(tags));
    return tiff;
}

int orientationIn(const TiffTags& tags) {
    const double orientation = tags.number(TiffTag::Orientation).value_or(1);
    return orientation >= 1 && orientation <= 8 ? int(orientation) : 1;
}

double resolutionIn(const TiffTags& tags) {
    const double unit = tags.number(TiffTag::ResolutionUnit).value_or(kInches);
    if (unit != kInches && unit != kCentimetres) return 0;
    return tags.number(TiffTag::XResolution).value_or(0) / (unit == kInches ? kMillimetresPerInch : 10);
}

SharedProfile profileNamedIn(const TiffTags& tags) {
    const std::optional<double> space = tags.number(tags.exif, TiffTag::ColourSpace);
    const std::vector<double> xy = tags.numbers(tags.image, TiffTag::PrimaryChromaticities);
    const bool adobeGreen = xy.size() == 6 && std::hypot(xy[2] - 0.21, xy[3] - 0.71) < 0.005;
    const bool marked = adobeGreen || bytesOf(tags.interop, TiffTag::InteropIndex).starts_with(kAdobeIndex);
    return space == kAdobeSpace || (space != kSrgbSpace && marked) ? Profile::find("adobe") : nullptr;
}

TiffTags exifForPicture(const Metadata& metadata, Size size, const Profile& profile) {
    using enum TiffTag;
    TiffTags tags = parseTiff(metadata.exif).value_or(TiffTags());
    const double perInch =
        metadata.pixelsPerMillimetre > 0 ? metadata.pixelsPerMillimetre * kMillimetresPerInch : 72;
    tags.image[Orientation] = tags.integer(TiffEntry::Short, 1);
    tags.image[XResolution] = tags.image[YResolution] = tags.ratio(perInch);
    tags.image[ResolutionUnit] = tags.integer(TiffEntry::Short, kInches);
    tags.exif.emplace(ExifVersion, TiffEntry{TiffEntry::Opaque, "0232"});
    tags.exif[PixelWidth] = tags.integer(TiffEntry::Long, size.width);
    tags.exif[PixelHeight] = tags.integer(TiffEntry::Long, size.height);

    const auto has = [&](const Primaries& primaries) {
        return !profile.usesTables && profile.primaries.matches(primaries);
    };
    const bool srgb = has(Primaries::srgb()) && profile.curves[0].isSrgb();
    const bool adobe = has(Primaries::adobeRgb()) && std::abs(profile.curves[0].gamma() - 2.2) < 0.01;
    tags.exif[ColourSpace] = tags.integer(TiffEntry::Short, srgb ? kSrgbSpace : kOtherSpace);
    if (srgb || adobe) {
        tags.interop = {{InteropIndex, textEntry(srgb ? kSrgbIndex : kAdobeIndex)},
                        {InteropVersion, {TiffEntry::Opaque, "0100"}}};
    }
    return tags;
}

CaptureInfo captureIn(const Metadata& metadata) {
    const TiffTags tags = parseTiff(metadata.exif).value_or(TiffTags());
    const auto text = [](const TiffDirectory& directory, TiffTag tag) {
        const std::string_view padded = bytesOf(directory, tag), value = padded.substr(0, padded.find('\0'));
        return std::string(value.substr(0, value.find_last_not_of(' ') + 1));
    };
    const auto number = [&](TiffTag tag) {
        const double value = tags.number(tags.exif, tag).value_or(0);
        return value >= 1e-6 && value <= 1e7 ? value : 0;
    };
    return {.make = text(tags.image, TiffTag::Make),
            .model = text(tags.image, TiffTag::Model),
            .lens = text(tags.exif, TiffTag::Lens),
            .artist = text(tags.image, TiffTag::Artist),
            .date = text(tags.exif, TiffTag::DateTimeOriginal),
            .seconds = number(TiffTag::ExposureTime),
            .aperture = number(TiffTag::FNumber),
            .focalLength = number(TiffTag::FocalLength),
            .iso = number(TiffTag::Iso)};
}

TiffTags tagsOf(const CaptureInfo& capture) {
    TiffTags tags;
    const auto text = [](TiffDirectory& directory, TiffTag tag, const std::string& value) {
        if (!value.empty()) directory[tag] = textEntry(value);
    };
    const auto ratio = [&](TiffTag tag, double value) {
        if (value > 1e-6 && value < 1e6) tags.exif[tag] = tags.ratio(value);
    };
    text(tags.image, TiffTag::Make, capture.make);
    text(tags.image, TiffTag::Model, capture.model);
    text(tags.image, TiffTag::Artist, capture.artist);
    text(tags.exif, TiffTag::Lens, capture.lens);
    text(tags.exif, TiffTag::DateTimeOriginal, capture.date);
    ratio(TiffTag::ExposureTime, capture.seconds);
    ratio(TiffTag::FNumber, capture.aperture);
    ratio(TiffTag::FocalLength, capture.focalLength);
    if (capture.iso > 0)
        tags.exif[TiffTag::Iso] =
            tags.integer(TiffEntry::Short, std::uint64_t(std::min(capture.iso, 65535.)));
    return tags;
}

}  // namespace edgewise
