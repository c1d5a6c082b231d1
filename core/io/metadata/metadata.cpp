#include "core/io/metadata/metadata.h"

#include <jxl/decode_cxx.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/io/metadata/tiff_directory.h"

namespace edgewise {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kPhotoshopPrefix = "Photoshop 3.0\0"sv;
constexpr std::string_view kIptcResource = "8BIM\4\4";
constexpr std::string_view kJxlHeader =
    "\0\0\0\x0cJXL \r\n\x87\n\0\0\0\x14"
    "ftypjxl \0\0\0\0jxl "sv;

/// Walks Photoshop's resource blocks: a signature, an id, a padded name, a size and padded data.
Bytes unwrapIptc(std::string_view block) {
    if (!block.starts_with(kPhotoshopPrefix)) return Bytes(block);
    for (std::size_t at = kPhotoshopPrefix.size(); at + 12 <= block.size();) {
        const std::size_t sizeAt = at + 6 + (std::uint8_t(block[at + 6]) + 2U) / 2 * 2;
        if (sizeAt + 4 > block.size()) break;
        const std::size_t size = readInteger(block.substr(sizeAt, 4), ByteOrder::Big);
        if (block.substr(at).starts_with(kIptcResource)) return Bytes(block.substr(sizeAt + 4, size));
        at = sizeAt + 4 + size + size % 2;
    }
    return {};
}

/// Removes a property, whether it is written as an element or as an attribute.
void removeXmpProperty(Bytes& xmp, const std::string& name) {
    const auto cut = [&](const std::string& opening, const std::string& closing) {
        for (std::size_t start = 0; (start = xmp.find(opening, start)) != Bytes::npos;) {
            const std::size_t end = xmp.find(closing, start + opening.size());
            if (end == Bytes::npos) return;
            xmp.erase(start, end + closing.size() - start);
        }
    };
    cut("<" + name + ">", "</" + name + ">");
    cut(name + "=\"", "\"");
    cut(name + "='", "'");
}

std::optional<TiffTags> tagsOfTheShot(std::string_view tiff) {
    auto tags = parseTiff(tiff);
    if (!tags) return std::nullopt;
    constexpr std::array kDescriptive{TiffTag::Description, TiffTag::Make,     TiffTag::Model,
                                      TiffTag::Software,    TiffTag::Modified, TiffTag::Artist,
                                      TiffTag::Rating,      TiffTag::Copyright};
    std::erase_if(tags->image,
                  [&](const auto& entry) { return std::ranges::count(kDescriptive, entry.first) == 0; });
    // The first two hold offsets into the old file.
    for (const TiffTag tag :
         {TiffTag::MakerNote, TiffTag::InteropDirectory, TiffTag::PixelWidth, TiffTag::PixelHeight}) {
        tags->exif.erase(tag);
    }
    if (tags->image.empty() && tags->exif.empty() && tags->gps.empty()) return std::nullopt;
    return tags;
}

Bytes box(std::string_view type, std::string_view content) {
    return integerBytes(std::uint32_t(content.size() + 8), 4, ByteOrder::Big).append(type).append(content);
}

}  // namespace

Metadata normalised(Metadata metadata) {
    if (metadata.exif.starts_with("Exif\0\0"sv)) metadata.exif.erase(0, 6);
    if (!parseTiff(metadata.exif)) metadata.exif.clear();
    metadata.iptc = unwrapIptc(metadata.iptc);
    for (const char* name : {"tiff:Orientation", "xmp:Thumbnails", "xap:Thumbnails"})
        removeXmpProperty(metadata.xmp, name);
    return metadata;
}

Bytes wrapIptcForJpeg(std::string_view iptc) {
    Bytes block(kPhotoshopPrefix);
    block.append(kIptcResource)
        .append(2, '\0')
        .append(integerBytes(std::uint32_t(iptc.size()), 4, ByteOrder::Big));
    return block.append(iptc).append(iptc.size() % 2, '\0');
}

Bytes exifFromTiff(std::string_view tiff) {
    Bytes exif;
    if (const auto tags = tagsOfTheShot(tiff)) appendDirectories(exif, *tags);
    return exif;
}

void addMetadataToTiff(Bytes& tiff, const Metadata& metadata) {
    const auto own = parseTiff(tiff);
    const auto shot = tagsOfTheShot(metadata.exif);
    if (!own || (!shot && metadata.iptc.empty())) return;
    TiffTags merged = shot.value_or(TiffTags()).in(own->order);
    merged.image.insert(own->image.begin(), own->image.end());
    if (!metadata.iptc.empty()) merged.image[TiffTag::Iptc] = {TiffEntry::Opaque, metadata.iptc};
    appendDirectories(tiff, std::move(merged));
}

Bytes exifFromShot(const Shot& shot) {
    TiffTags tags;
    const auto text = [](TiffDirectory& directory, TiffTag tag, const std::string& value) {
        if (!value.empty()) directory[tag] = {TiffEntry::Text, value + '\0'};
    };
    const auto ratio = [&](TiffTag tag, double value) {
        if (!(value > 1e-6 && value < 1e6)) return;
        const double denominator = value < 0.3 ? std::round(1000 / value) : 1000;
        tags.exif[tag] = {TiffEntry::Rational,
                          integerBytes(std::uint32_t(std::lround(value * denominator)), 4, tags.order) +
                              integerBytes(std::uint32_t(denominator), 4, tags.order)};
    };
    text(tags.image, TiffTag::Make, shot.make);
    text(tags.image, TiffTag::Model, shot.model);
    text(tags.image, TiffTag::Artist, shot.artist);
    text(tags.exif, TiffTag::Lens, shot.lens);
    text(tags.exif, TiffTag::Taken, shot.date);
    ratio(TiffTag::ExposureTime, shot.seconds);
    ratio(TiffTag::Aperture, shot.aperture);
    ratio(TiffTag::FocalLength, shot.focalLength);
    if (shot.iso > 0) {
        tags.exif[TiffTag::Iso] = {TiffEntry::Short,
                                   integerBytes(std::uint32_t(std::min(shot.iso, 65535.)), 2, tags.order)};
    }
    Bytes exif;
    appendDirectories(exif, std::move(tags));
    return exif;
}

void readJxlBoxes(std::string_view file, Metadata& metadata) {
    const JxlDecoderPtr owner = JxlDecoderMake(nullptr);
    JxlDecoder* decoder = owner.get();
    JxlDecoderSubscribeEvents(decoder, JXL_DEC_BOX);
    JxlDecoderSetDecompressBoxes(decoder, JXL_TRUE);
    JxlDecoderSetInput(decoder, reinterpret_cast<const std::uint8_t*>(file.data()), file.size());
    JxlDecoderCloseInput(decoder);

    Bytes* filling = nullptr;
    while (true) {
        const JxlDecoderStatus status = JxlDecoderProcessInput(decoder);
        if (filling) {
            const std::size_t unused = JxlDecoderReleaseBoxBuffer(decoder);
            filling->resize(status == JXL_DEC_BOX || status == JXL_DEC_SUCCESS ? filling->size() - unused
                                                                               : 0);
        }
        std::array<char, 4> type{};
        if (status != JXL_DEC_BOX || JxlDecoderGetBoxType(decoder, type.data(), JXL_TRUE) != JXL_DEC_SUCCESS)
            break;
        const std::string_view name(type.data(), type.size());
        filling = name == "Exif" ? &metadata.exif : name == "xml " ? &metadata.xmp : nullptr;
        if (!filling) continue;
        filling->resize(std::size_t(4) << 20);
        JxlDecoderSetBoxBuffer(decoder, reinterpret_cast<std::uint8_t*>(filling->data()), filling->size());
    }
    if (metadata.exif.size() >= 4) {  // It starts with the offset of its TIFF header.
        metadata.exif.erase(0, std::size_t(4) + readInteger(metadata.exif.substr(0, 4), ByteOrder::Big));
    }
}

Bytes withJxlBoxes(Bytes file, const Metadata& metadata) {
    Bytes boxes;
    if (const Bytes exif = exifFromTiff(metadata.exif); !exif.empty())
        boxes += box("Exif", Bytes(4, '\0') + exif);
    if (!metadata.xmp.empty()) boxes += box("xml ", metadata.xmp);
    if (boxes.empty()) return file;
    if (!file.starts_with(kJxlHeader)) return Bytes(kJxlHeader) + boxes + box("jxlc", file);
    const std::string_view level = "\0\0\0\x09jxll"sv;  // If present, it must follow the header.
    const bool hasLevel = std::string_view(file).substr(kJxlHeader.size()).starts_with(level);
    return file.insert(kJxlHeader.size() + (hasLevel ? 9 : 0), boxes);
}

}  // namespace edgewise
