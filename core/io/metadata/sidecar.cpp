#include "core/io/metadata/sidecar.h"

#include <array>
#include <charconv>
#include <cmath>
#include <ctime>

#include "core/base/text.h"
#include "core/io/file_format.h"
#include "core/io/metadata/exif.h"

namespace edgewise {
namespace {

std::optional<Path> findSidecar(const Path& photo) {
    for (const Path& stem : {photo, Path(photo).replace_extension()}) {
        for (const char* ending : {".xmp", ".XMP"}) {
            const Path file = stem.string() + ending;
            if (std::error_code ignored; is_regular_file(file, ignored)) return file;
        }
    }
    return std::nullopt;
}

/// Whether the orientation or a reject in NAME.xmp is meant for this photo. That sidecar serves all files
/// called NAME, but a result that was exported beside its photo is upright already. So they belong to the raw
/// file, or else to the oldest file.
bool ownsSharedSidecar(const Path& photo) {
    if (hasExtensionAmong(photo, rawExtensions())) return true;
    std::error_code failure;
    const auto own = last_write_time(photo, failure);
    for (std::string extension :
         std::vector<std::string>(pictureExtensions().begin(), pictureExtensions().end())) {
        for (int spelling = 0; spelling < 2; ++spelling) {
            const Path other = Path(photo).replace_extension(extension);
            const auto written = last_write_time(other, failure);
            if (!failure && (written < own || hasExtensionAmong(other, rawExtensions()))) return false;
            for (char& letter : extension) letter = char(std::toupper(letter));
        }
    }
    return true;
}

/// Copies the latitude or longitude called `name` from the sidecar to the GPS tags, if it is valid. XMP
/// writes "56,24.9S" or "56,24,54S", and Apple Photos "56.415" with the letter in a property of its own. EXIF
/// has the letter in `tag`, and degrees, minutes and seconds in the next tag. `letters` are the two
/// hemispheres, the positive one first.
void setCoordinate(TiffTags& tags, int tag, const Xmp& sidecar, const std::string& name,
                   std::string_view letters) {
    const std::string text = sidecar.get(schema::kExif, name).value_or("");
    double whole = NAN, minutes = 0, seconds = 0;
    const char *next = text.data() + int(text.starts_with('+')), *end = text.data() + text.size();
    for (double* part : {&whole, &minutes, &seconds}) {
        next = std::from_chars(next, end, *part).ptr;
        while (next != end && (*next == ',' || *next == ' ')) ++next;
    }
    const double degrees = std::abs(whole) + minutes / 60 + seconds / 3600;
    const std::string letter = next != end ? next : sidecar.get(schema::kExif, name + "Ref").value_or("");
    if (!(degrees >= 0 && degrees <= 180) || letters.find(letter.substr(0, 1)) == std::string_view::npos)
        return;

    const auto thousandths = std::llround(degrees * 3'600'000);  // Of an arcsecond.
    TiffEntry numbers{TiffEntry::Rational};
    for (const auto& [numerator, denominator] : {std::pair{thousandths / 3'600'000, 1},
                                                 {thousandths / 60'000 % 60, 1},
                                                 {thousandths % 60'000, 1000}})
        numbers.value += integerBytes(numerator, 4, tags.order) + integerBytes(denominator, 4, tags.order);
    tags.gps[TiffTag(tag)] =
        textEntry(letters.substr(std::signbit(whole) || letter.starts_with(letters[1]) ? 1 : 0, 1));
    tags.gps[TiffTag(tag + 1)] = numbers;
    tags.gps.try_emplace(TiffTag(0), TiffEntry{TiffEntry::Byte, {2, 3, 0, 0}});  // GPSVersionID.
}

/// Copies the altitude from the sidecar to the GPS tags. XMP has metres as a ratio such as "125/10", and like
/// EXIF a flag for below sea level.
void setAltitude(TiffTags& tags, const Xmp& sidecar) {
    const std::string text = sidecar.get(schema::kExif, "GPSAltitude").value_or("");
    double numerator = NAN, denominator = 1;
    const char *end = text.data() + text.size(), *slash = std::from_chars(text.data(), end, numerator).ptr;
    if (slash != end) std::from_chars(slash + 1, end, denominator);
    if (!(std::abs(numerator / denominator) < 1e6)) return;
    const bool isBelowSea = numerator < 0 || sidecar.get(schema::kExif, "GPSAltitudeRef") == "1";
    tags.gps[TiffTag(5)] = tags.integer(TiffEntry::Byte, isBelowSea ? 1 : 0);
    tags.gps[TiffTag(6)] = tags.ratio(std::abs(numerator / denominator));
}

/// Sets the EXIF capture time. The camera's time zone and fraction of a second are retained only if the time
/// itself is unchanged.
void setTimeTaken(TiffTags& tags, const TimeTaken& taken) {
    const bool isCameraTime = bytesOf(tags.exif, TiffTag::DateTimeOriginal).starts_with(taken.time);
    tags.exif[TiffTag::DateTimeOriginal] = textEntry(taken.time);
    for (const auto& [tag, text] : {std::pair{TiffTag::SubSecTimeOriginal, taken.fraction},
                                    {TiffTag::OffsetTimeOriginal, taken.zone}}) {
        if (!isCameraTime) tags.exif.erase(tag);
        if (!text.empty()) tags.exif[tag] = textEntry(text);
    }
}

}  // namespace

std::optional<TimeTaken> timeTakenIn(const Xmp& xmp) {
    for (const auto& [space, name] :
         {std::pair{schema::kExif, "DateTimeOriginal"}, {schema::kPhotoshop, "DateCreated"}}) {
        const std::string text = xmp.get(space, name).value_or("");
        std::tm time{};
        const char* rest = nullptr;
        for (const char* spelling : {"%Y-%m-%dT%H:%M", "%Y-%m-%d %H:%M", "%Y:%m:%d %H:%M"}) {
            if (!rest) rest = strptime(text.c_str(), spelling, &time);
        }
        if (rest && *rest == ':') rest = strptime(rest, ":%S", &time);
        if (!rest) continue;
        std::array<char, 32> clock{};
        TimeTaken taken{
            {clock.data(), std::strftime(clock.data(), clock.size(), "%Y:%m:%d %H:%M:%S", &time)}};
        if (*rest == '.') {
            while (*++rest >= '0' && *rest <= '9') taken.fraction += *rest;
        }
        if (std::tm zone{}; strptime(rest, "%z", &zone)) {
            taken.zone.assign(clock.data(), std::strftime(clock.data(), clock.size(), "%z", &zone))
                .insert(3, ":");
        }
        return taken;
    }
    return std::nullopt;
}

void overruleExif(TiffTags& tags, const Xmp& sidecar) {
    using namespace schema;
    using enum TiffTag;
    for (const auto& [tag, path] :
         {std::pair{Description, "description[1]"}, {Copyright, "rights[1]"}, {Artist, "creator[1]"}}) {
        if (const auto text = sidecar.get(kDublinCore, path); text && !text->empty())
            tags.image[tag] = textEntry(*text);
    }
    for (const auto& [tag, name] :
         {std::pair{WindowsTitle, "title"}, {WindowsAuthor, "creator"}, {WindowsKeywords, "subject"}}) {
        if (sidecar.get(kDublinCore, name)) tags.image.erase(tag);
    }
    if (sidecar.get(kBasic, "Rating")) {
        tags.image.erase(Rating);
        tags.image.erase(RatingPercent);
    }
    if (const std::optional<TimeTaken> taken = timeTakenIn(sidecar)) setTimeTaken(tags, *taken);
    setCoordinate(tags, 1, sidecar, "GPSLatitude", "NS");
    setCoordinate(tags, 3, sidecar, "GPSLongitude", "EW");
    setAltitude(tags, sidecar);
}

Bytes readSidecar(const Path& photo, Warnings& warnings) {
    const std::optional<Path> file = findSidecar(photo);
    if (!file) return {};
    std::optional<Xmp> xmp;
    try {
        const Bytes bytes = readFile(*file);
        xmp = Xmp::parse(bytes);
        if (xmp && xmp->properties().empty() && bytes.find("rdf:RDF") == Bytes::npos) xmp.reset();
    } catch (const Error&) {
        xmp.reset();
    }
    if (!xmp) {
        warnings.push_back("its sidecar " + file->filename().string() +
                           " is unreadable, so exports will lack what it says");
        return {};
    }
    // A reject can be deleted, so that verdict does not pass to a picture that was made from the rejected
    // one.
    if (xmp->get(schema::kBasic, "Rating") == std::to_string(kRejected) && file->stem() != photo.filename() &&
        !ownsSharedSidecar(photo))
        xmp->erase(schema::kBasic, "Rating");
    // A raw file's sidecar has the same stem as the JPEG files that were made of it.
    const std::string owner = xmp->get(schema::kPhotoshop, "SidecarForExtension").value_or("");
    const bool foreign = !owner.empty() && "." + lowerCase(owner) != lowerCase(photo.extension().string());
    return foreign && file->stem() != photo.filename() ? Bytes() : xmp->packet();
}

int orientationInSidecar(const Path& photo) {
    Warnings ignored;
    const Xmp xmp = Xmp::parse(readSidecar(photo, ignored)).value_or(Xmp());
    const std::string stated = xmp.get(schema::kTiff, "Orientation").value_or("");
    if (stated.size() != 1 || stated[0] < '1' || stated[0] > '8') return 0;
    const bool isOwn = findSidecar(photo).value_or("").stem() == photo.filename() ||
                       xmp.get(schema::kPhotoshop, "SidecarForExtension") || ownsSharedSidecar(photo);
    return isOwn ? stated[0] - '0' : 0;
}

}  // namespace edgewise
