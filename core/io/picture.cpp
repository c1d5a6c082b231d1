#include "core/io/picture.h"

#include <utility>

#include "core/image/orientation.h"
#include "core/io/codecs/codecs.h"
#include "core/io/raw/raw_decoder.h"

namespace edgewise {
namespace {

using namespace std::string_view_literals;

bool isHeifOrAvif(std::string_view bytes) {
    if (bytes.size() < 12 || bytes.substr(4, 4) != "ftyp") return false;
    constexpr std::array kBrands{"heic"sv, "heix"sv, "hevc"sv, "heim"sv, "heis"sv,
                                 "mif1"sv, "msf1"sv, "avif"sv, "avis"sv};
    return std::ranges::count(kBrands, bytes.substr(8, 4)) > 0;
}

bool isTiff(std::string_view bytes) {
    const std::string_view start = bytes.substr(0, 4);
    return start == "II*\0"sv || start == "MM\0*"sv || start == "II+\0"sv || start == "MM\0+"sv;
}

/// Where a Radiance file's magic line starts. Some writers put header lines before it.
std::size_t radianceStart(std::string_view bytes) {
    const std::string_view head = bytes.substr(0, 1024);
    const std::size_t start = std::min(head.find("#?RADIANCE"), head.find("#?RGBE"));
    return start == 0 || (start < head.size() && head[start - 1] == '\n') ? start : std::string_view::npos;
}

/// Chooses the decoder by the file's signature.
Picture decodeByContent(std::string_view bytes, RawBorder border, const std::stop_token& stop) {
    if (isJpeg(bytes)) return decodeJpeg(bytes, stop);
    if (bytes.starts_with("\x89PNG")) return decodeWithVips(VipsFormat::Png, bytes, stop);
    if (bytes.starts_with("RIFF") && bytes.size() >= 12 && bytes.substr(8, 4) == "WEBP")
        return decodeWithVips(VipsFormat::WebP, bytes, stop);
    if (bytes.starts_with("\xff\x0a") || bytes.starts_with("\0\0\0\x0cJXL "sv)) return decodeJxl(bytes, stop);
    if (isHeifOrAvif(bytes)) return decodeHeif(bytes, stop);
    if (bytes.starts_with("BM") && bytes.size() >= 26) return decodeBmp(bytes, stop);
    if (bytes.starts_with("\x76\x2f\x31\x01")) return decodeExr(bytes, stop);
    if ((bytes.starts_with("PF") || bytes.starts_with("Pf")) && bytes.size() > 2 && bytes[2] <= ' ') {
        return decodePfm(bytes, stop);
    }
    if (const std::size_t start = radianceStart(bytes); start != std::string_view::npos) {
        return decodeWithVips(VipsFormat::Radiance, bytes.substr(start), stop);
    }
    // Most raw files are TIFF files whose first picture is a thumbnail, so LibRaw is asked first.
    if (std::optional<Picture> raw = decodeRaw(bytes, border, stop)) return *std::move(raw);
    if (isTiff(bytes)) return decodeTiff(bytes, stop);
    throw Error("is not a picture in a format that Edgewise reads");
}

Picture withCleanMetadata(Picture picture) {
    normalise(picture.metadata, picture.warnings);
    return picture;
}

}  // namespace

bool isJpeg(std::string_view bytes) {
    return bytes.starts_with("\xff\xd8\xff");
}

Picture decodePicture(std::string_view bytes, const std::stop_token& stop) {
    return withCleanMetadata(decodeByContent(bytes, RawBorder::Cut, stop));
}

Picture decodeWithBorder(std::string_view bytes, const std::stop_token& stop) {
    return withCleanMetadata(decodeByContent(bytes, RawBorder::Keep, stop));
}

Picture readPicture(const Path& file, const std::stop_token& stop) {
    return namingFile(file, [&] { return decodePicture(readFile(file), stop); });
}

void reorient(Picture& picture, int orientation) {
    const int turn =
        orientationBetween(std::exchange(picture.metadata.orientation, orientation), orientation);
    if (turn == 1) return;
    picture.colour = picture.colour.turned(turn);
    if (picture.alpha) picture.alpha = share(turned(*picture.alpha, turn));
}

}  // namespace edgewise
