#include "core/io/codecs/chunks.h"

#include <zlib.h>

#include "core/io/byte_order.h"
#include "core/io/stated_colour.h"

namespace edgewise {
namespace {

constexpr std::size_t kPngSignatureBytes = 8, kRiffHeaderBytes = 12;

/// A chunk of a PNG or WebP file. `whole` includes its header, and its checksum or padding.
struct Chunk {
    std::string_view type, content, whole;
};

std::vector<Chunk> pngChunks(std::string_view png) {
    std::vector<Chunk> chunks;
    for (png = slice(png, kPngSignatureBytes); png.size() >= 12;
         png.remove_prefix(chunks.back().whole.size())) {
        const std::uint64_t size = bigEndianAt(png, 0, 4);
        chunks.push_back({png.substr(4, 4), png.substr(8, size), png.substr(0, size + 12)});
    }
    return chunks;
}

std::vector<Chunk> webpChunks(std::string_view webp) {
    std::vector<Chunk> chunks;
    for (webp = slice(webp, kRiffHeaderBytes); webp.size() >= 8;
         webp.remove_prefix(chunks.back().whole.size())) {
        const std::uint64_t size = littleEndianAt(webp, 4, 4);
        chunks.push_back({webp.substr(0, 4), webp.substr(8, size), webp.substr(0, 8 + size + size % 2)});
    }
    return chunks;
}

Bytes pngChunk(std::string_view type, std::string_view content) {
    const Bytes checked = Bytes(type).append(content);
    return integerBytes(content.size(), 4, ByteOrder::Big) + checked +
           integerBytes(crc32_z(0, unsignedData(checked), checked.size()), 4, ByteOrder::Big);
}

Bytes webpChunk(std::string_view type, std::string_view content) {
    return (Bytes(type) + integerBytes(content.size(), 4, ByteOrder::Little))
        .append(content)
        .append(content.size() % 2, '\0');
}

/// Makes a profile from the contents of PNG's gAMA and cHRM chunks; null means sRGB. Writers mark sRGB with a
/// gamma of 2.2, so that gamma with sRGB's primaries is read as sRGB.
SharedProfile profileFromGamaChrm(std::string_view gama, std::string_view chrm, Profile::Model model) {
    const auto number = [](std::string_view chunk, int index) {
        return double(bigEndianAt(chunk, 4 * index, 4)) / 100'000;
    };
    const auto point = [&](int index) {
        return std::array{number(chrm, 2 * index), number(chrm, 2 * index + 1)};
    };
    const bool grey = model == Profile::Model::Grey;
    const Primaries primaries = chrm.size() == 32 && !grey
                                    ? Primaries::from({point(1), point(2), point(3), point(0)})
                                    : Primaries::srgb();
    const double stated = number(gama, 0);
    const bool usable = stated >= 0.1 && stated <= 10;
    if (primaries.matches(Primaries::srgb()) && (!usable || std::abs(1 / stated - 2.2) < 0.05))
        return nullptr;
    Profile profile = *(grey ? Profile::grey(1 / stated)
                             : Profile::of(primaries, usable ? std::optional(1 / stated) : std::nullopt));
    profile.isHint = true;
    return std::make_shared<const Profile>(std::move(profile));
}

}  // namespace

SharedProfile profileOfPng(std::string_view png, Bytes icc, Profile::Model model, Warnings& warnings) {
    const std::vector<Chunk> chunks = pngChunks(png);
    const auto find = [&](std::string_view type) {
        const auto found = std::ranges::find(chunks, type, &Chunk::type);
        return found == chunks.end() ? std::string_view() : found->content;
    };
    if (const std::string_view cicp = find("cICP"); cicp.size() == 4)
        return codedProfile({std::uint8_t(cicp[0]), std::uint8_t(cicp[1]), cicp[3] != 0}, warnings);
    SharedProfile embedded = embeddedProfile(std::move(icc), model, warnings);
    if (embedded || !find("sRGB").empty()) return embedded;
    try {
        return profileFromGamaChrm(find("gAMA"), find("cHRM"), model);
    } catch (const Error&) {
        warnings.emplace_back("its primary colours are not valid, and were read as sRGB");
        return nullptr;
    }
}

void readPngChunks(std::string_view png, Metadata& metadata) {
    for (const Chunk& chunk : pngChunks(png)) {
        if (chunk.type == "eXIf") metadata.exif = chunk.content;
        if (chunk.type == "iTXt" && chunk.content.starts_with(kPngXmpHead))
            metadata.xmp = chunk.content.substr(kPngXmpHead.size());
    }
}

Bytes withPngChunks(std::string_view png, const Metadata& metadata) {
    Bytes added, file(png.substr(0, kPngSignatureBytes));
    if (!metadata.exif.empty()) added += pngChunk("eXIf", metadata.exif);
    if (!metadata.xmp.empty()) added += pngChunk("iTXt", Bytes(kPngXmpHead) + metadata.xmp);
    file.reserve(png.size() + added.size());
    for (const Chunk& chunk : pngChunks(png)) {
        if (chunk.type == "IDAT") file += std::exchange(added, {});
        if (chunk.type != "eXIf" && chunk.type != "iTXt") file += chunk.whole;
    }
    return file;
}

/// The first chunk must be VP8X, as it is in any file with a colour profile. Its flags say which other chunks
/// are present.
Bytes withWebpChunks(std::string_view webp, const Metadata& metadata) {
    constexpr int kHasExif = 8, kHasXmp = 4;
    Bytes body;
    for (const Chunk& chunk : webpChunks(webp)) {
        if (chunk.type != "EXIF" && chunk.type != "XMP ") body += chunk.whole;
    }
    if (!body.starts_with("VP8X")) throw Error("cannot be given its metadata");
    body[8] = char((body[8] & ~(kHasExif | kHasXmp)) | (metadata.exif.empty() ? 0 : kHasExif) |
                   (metadata.xmp.empty() ? 0 : kHasXmp));
    if (!metadata.exif.empty()) body += webpChunk("EXIF", metadata.exif);
    if (!metadata.xmp.empty()) body += webpChunk("XMP ", metadata.xmp);
    return webpChunk("RIFF", "WEBP" + body);
}

}  // namespace edgewise
