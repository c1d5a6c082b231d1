#include "core/io/glance.h"

#include <sys/stat.h>

#include <array>
#include <charconv>
#include <ctime>
#include <fstream>

#include "core/io/codecs/codecs.h"
#include "core/io/metadata/exif.h"
#include "core/io/metadata/jpeg_segments.h"
#include "core/io/metadata/sidecar.h"
#include "core/io/raw/raw_decoder.h"

namespace edgewise {
namespace {

constexpr std::size_t kHead = 160'000;  // Two full JPEG segments, and some to spare.

/// TIFF and WebP files may have their metadata last.
Bytes tailOf(const Path& file) {
    if (std::error_code ignored; !is_regular_file(file, ignored)) return {};
    std::ifstream input(file, std::ios::binary);
    Bytes tail(kHead, '\0');
    input.seekg(-std::streamoff(kHead), std::ios::end).read(tail.data(), kHead);
    tail.resize(input.gcount());
    return tail;
}

std::optional<int> statedRating(std::string_view packet) {
    const std::optional<Xmp> xmp = packet.empty() ? std::nullopt : Xmp::parse(packet);
    const std::optional<std::string> text = xmp ? xmp->get(schema::kBasic, "Rating") : std::nullopt;
    if (!text) return std::nullopt;
    int stars = 0;
    std::from_chars(text->data(), text->data() + text->size(), stars);
    return std::clamp(stars, 0, kMostStars);  // Minus one stands for "rejected".
}

/// XMP is made to be found by its text, in a file of any format.
std::string_view packetIn(std::string_view head) {
    constexpr std::string_view kEnd = "</x:xmpmeta>";
    const std::size_t start = head.find("<x:xmpmeta"), end = head.find(kEnd, start);
    return end == std::string_view::npos ? std::string_view() : head.substr(start, end + kEnd.size() - start);
}

/// Each format has its own mark before the TIFF structure; a TIFF file has none.
std::string timeTakenIn(std::string_view head) {
    for (const std::string_view mark : std::array<std::string_view, 4>{"", kExifPrefix, "eXIf", "CMT2"}) {
        const std::size_t place = head.find(mark);
        const auto tags =
            place == std::string_view::npos ? std::nullopt : parseTiff(head.substr(place + mark.size()));
        if (!tags) continue;
        const std::string_view time = bytesOf(tags->exif.empty() ? tags->image : tags->exif, TiffTag::Taken);
        if (!time.empty()) return std::string(time);
    }
    return {};
}

}  // namespace

Bytes headOf(const Path& file) {
    try {
        return readFile(file, kHead);
    } catch (const Error&) {
        return {};
    }
}

int ratingIn(std::string_view xmp) {
    return statedRating(xmp).value_or(0);
}

int ratingOf(const Path& photo) {
    Warnings ignored;
    if (const std::optional<int> beside = statedRating(readSidecar(photo, ignored))) return *beside;
    const Bytes head = headOf(photo);
    const std::string_view packet = packetIn(head);
    return packet.empty() && !isJpeg(head) ? ratingIn(packetIn(tailOf(photo))) : ratingIn(packet);
}

std::string dateOf(const Path& photo) {
    const Bytes head = headOf(photo);
    std::string taken = timeTakenIn(head);
    if (taken.empty() && parseTiff(head))
        taken = timeTakenIn(readFile(photo));  // Its directory can be anywhere.
    std::tm time{};
    if (!strptime(taken.c_str(), "%Y:%m:%d", &time)) {
        struct stat status {};
        stat(photo.c_str(), &status);
        localtime_r(&status.st_mtime, &time);
    }
    std::array<char, 32> text{};
    return {text.data(), std::strftime(text.data(), text.size(), "%Y-%m-%d", &time)};
}

std::optional<Picture> embeddedPreview(const Path& photo, int longSide, const std::stop_token& stop) {
    try {
        if (const Bytes head = headOf(photo); isJpeg(head)) {
            const Bytes exif = readJpegSegments(head).exif;
            const std::string_view jpeg = thumbnailIn(exif);
            if (!isJpeg(jpeg)) return std::nullopt;
            return decodeJpegReduced(jpeg, longSide, orientationIn(parseTiff(exif).value_or(TiffTags())),
                                     stop);
        }
        const std::optional<RawPreview> preview = previewInRaw(readFile(photo), stop);
        if (!preview || !isJpeg(preview->jpeg)) return std::nullopt;
        return decodeJpegReduced(preview->jpeg, longSide, preview->orientation, stop);
    } catch (const Error&) {  // The photo itself may still be whole.
        return std::nullopt;
    }
}

}  // namespace edgewise
