#include "core/io/photo_info.h"

#include <sys/stat.h>

#include <array>
#include <charconv>
#include <ctime>

#include "core/io/codecs/codecs.h"
#include "core/io/file_layout.h"
#include "core/io/metadata/exif.h"
#include "core/io/metadata/jpeg_segments.h"
#include "core/io/metadata/sidecar.h"
#include "core/io/raw/raw_decoder.h"

namespace edgewise {
namespace {

/// How much `readFileHead` reads: two full JPEG segments, and some to spare.
constexpr std::size_t kFileHeadBytes = 160'000;

/// The stars in an XMP packet, or nothing if it has no rating.
std::optional<int> statedRating(std::string_view packet) {
    const std::optional<Xmp> xmp = packet.empty() ? std::nullopt : Xmp::parse(packet);
    const std::optional<std::string> text = xmp ? xmp->get(schema::kBasic, "Rating") : std::nullopt;
    if (!text) return std::nullopt;
    int stars = 0;
    std::from_chars(text->data(), text->data() + text->size(), stars);
    return std::clamp(stars, kRejected, kMostStars);
}

/// Finds EXIF's DateTimeOriginal in a file of any format; empty if there is none. Every format wraps EXIF in
/// its own way, so this searches for the signature of the TIFF structure inside.
std::string timeInExif(std::string_view bytes) {
    constexpr int kMostTries = 20;
    for (const std::string_view start : {std::string_view("II*\0", 4), std::string_view("MM\0*", 4)}) {
        std::size_t offset = bytes.find(start);
        for (int tries = 0; offset != std::string_view::npos && tries < kMostTries; ++tries) {
            const TiffTags tags = parseTiff(bytes.substr(offset)).value_or(TiffTags());
            const std::string_view time =
                bytesOf(tags.exif.empty() ? tags.image : tags.exif, TiffTag::DateTimeOriginal);
            if (!time.empty()) return std::string(time);
            offset = bytes.find(start, offset + 1);
        }
    }
    return {};
}

/// The capture time as EXIF spells it, from the XMP sidecar or else the file. Empty if it is unknown.
std::string timeTaken(const Path& photo) {
    Warnings ignored;
    if (const auto corrected = timeTakenIn(Xmp::parse(readSidecar(photo, ignored)).value_or(Xmp())))
        return corrected->time;
    const Bytes head = readFileHead(photo);
    std::string time = timeInExif(head);
    if (!time.empty() || head.empty() || isJpeg(head)) return time;
    try {
        const Bytes whole = readFile(photo);
        const std::optional<RawPreview> raw = previewInRaw(whole, {});
        return timeInExif(raw ? raw->exif : whole);
    } catch (const Error&) {  // The error is reported when the photo is exported.
        return {};
    }
}

}  // namespace

Bytes readFileHead(const Path& file) {
    try {
        return readFile(file, kFileHeadBytes);
    } catch (const Error&) {
        return {};
    }
}

int ratingIn(std::string_view xmp) {
    return statedRating(xmp).value_or(0);
}

int ratingOf(const Path& photo) {
    Warnings ignored;
    if (const std::optional<int> fromSidecar = statedRating(readSidecar(photo, ignored))) return *fromSidecar;
    try {
        return ratingIn(layoutOf(ByteSource::open(photo)).xmp);
    } catch (const Error&) {  // The error is reported when the photo is opened.
        return 0;
    }
}

std::string dateOf(const Path& photo) {
    std::tm time{};
    if (!strptime(timeTaken(photo).c_str(), "%Y:%m:%d", &time)) {
        struct stat status {};
        stat(photo.c_str(), &status);
        localtime_r(&status.st_mtime, &time);
    }
    std::array<char, 32> text{};
    return {text.data(), std::strftime(text.data(), text.size(), "%Y-%m-%d", &time)};
}

std::optional<Picture> embeddedPreview(const Path& photo, int longSide, const std::stop_token& stop) {
    try {
        if (const Bytes head = readFileHead(photo); isJpeg(head)) {
            const Bytes exif = readJpegSegments(head).exif;
            const std::string_view jpeg = thumbnailIn(exif);
            if (!isJpeg(jpeg)) return std::nullopt;
            return decodeJpegReduced(jpeg, longSide, orientationIn(parseTiff(exif).value_or(TiffTags())),
                                     stop);
        }
        const std::optional<RawPreview> preview = previewInRaw(readFile(photo), stop);
        if (!preview || !isJpeg(preview->jpeg)) return std::nullopt;
        return decodeJpegReduced(preview->jpeg, longSide, preview->orientation, stop);
    } catch (const Error&) {  // A damaged preview does not mean that the photo is damaged.
        return std::nullopt;
    }
}

}  // namespace edgewise
