#include "core/io/metadata/sidecar.h"

#include <array>
#include <charconv>

#include "core/base/text.h"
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

/// XMP writes "56,24.9N" or "56,24,54N". EXIF has the letter in `tag`, and three numbers in the next.
void setCoordinate(TiffTags& tags, int tag, const std::string& text) {
    std::array<double, 3> parts{};
    const char *next = text.data(), *end = text.data() + text.size();
    for (double& part : parts) {
        next = std::from_chars(next, end, part).ptr;
        if (!(part >= 0 && part <= 180)) return;
        if (next != end && *next == ',') ++next;
    }
    if (end - next != 1) return;
    TiffEntry numbers{TiffEntry::Rational};
    for (const double part : parts) numbers.value += tags.ratio(part).value;
    tags.gps[TiffTag(tag)] = textEntry({next, 1});
    tags.gps[TiffTag(tag + 1)] = numbers;
    tags.gps.try_emplace(TiffTag(0), TiffEntry{TiffEntry::Byte, {2, 3, 0, 0}});  // The version.
}

/// From "2024-05-17T09:30:00", perhaps with a zone or without seconds.
void setDateTaken(TiffTags& tags, std::string date) {
    if (date.size() < 16 || date[10] != 'T') return;
    date = date.size() >= 19 && date[16] == ':' ? date.substr(0, 19) : date.substr(0, 16) + ":00";
    date[4] = date[7] = ':';
    date[10] = ' ';
    tags.exif[TiffTag::Taken] = textEntry(date);
}

}  // namespace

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
    setDateTaken(tags, sidecar.get(kExif, "DateTimeOriginal").value_or(""));
    setCoordinate(tags, 1, sidecar.get(kExif, "GPSLatitude").value_or(""));
    setCoordinate(tags, 3, sidecar.get(kExif, "GPSLongitude").value_or(""));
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
    // A raw file's sidecar has the same stem as the JPEG files that were made of it.
    const std::string owner = xmp->get(schema::kPhotoshop, "SidecarForExtension").value_or("");
    const bool foreign = !owner.empty() && "." + lowerCase(owner) != lowerCase(photo.extension().string());
    return foreign && file->stem() != photo.filename() ? Bytes() : xmp->packet();
}

}  // namespace edgewise
