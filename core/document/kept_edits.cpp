#include "core/document/kept_edits.h"

#include <glib.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstdio>
#include <nlohmann/json.hpp>
#include <set>

#include "core/base/text.h"
#include "core/document/json_reader.h"
#include "core/io/checksum.h"
#include "core/io/glance.h"
#include "core/io/metadata/exif.h"
#include "core/io/metadata/jpeg_segments.h"

namespace edgewise {
namespace {

namespace fs = std::filesystem;

Path fileBeside(const Path& photo) {
    return photo.string() + ".edgewise.json";
}

Path attachmentFolder(Path file) {
    return file.replace_extension(".files");
}

Path spareFolder() {
    const char* given = std::getenv("XDG_DATA_HOME");  // NOLINT(concurrency-mt-unsafe): nothing sets it.
    return (given && *given == '/' ? Path(given) : Path(g_get_home_dir()) / ".local/share") /
           "edgewise/edgewise/edits";
}

/// Named for what the photo is and not where, so that it is found again when a card is mounted elsewhere. It
/// overrules the file beside the photo, but only as that stood.
Path spareFile(const Path& photo, const KeptFile& beside) {
    std::error_code ignored;
    return spareFolder() /
           (checksum(photo.filename().string() + std::to_string(fs::file_size(photo, ignored))) +
            checksum(headOf(photo)) + checksum(beside.text) + ".json");
}

KeptFile look(const Path& file) {
    if (std::error_code ignored; !fs::exists(fs::symlink_status(file, ignored))) return {};
    try {
        return {file, readFile(file)};
    } catch (const Error&) {
        return {file};
    }
}

/// Removes what Edgewise has attached and no longer needs, then the folder if that leaves it empty.
void removeAttachments(const Path& file, const std::set<std::string>& needed) {
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(attachmentFolder(file), ignored)) {
        const std::string name = entry.path().filename();
        if (name.starts_with("attached-") && !needed.contains(name)) fs::remove(entry, ignored);
    }
    rmdir(attachmentFolder(file).c_str());
}

/// The attachments go first and are named by content, so a crash at any point leaves whole edits.
KeptFile writeKept(const Path& file, const Edits& edits) {
    std::set<std::string> attached;
    Bytes text = encodeEdits(edits, [&](const Asset& asset) {
        std::string name = "attached-" + checksum(asset.bytes) + "-" + std::to_string(asset.bytes.size()) +
                           plainExtension(asset);
        const Path copy = attachmentFolder(file) / name;
        if (attached.insert(name).second && !fs::exists(copy)) {
            fs::create_directory(copy.parent_path());
            writeFile(copy, asset.bytes, Existing::Replace);
        }
        return name;
    });
    writeFile(file, text, Existing::Replace);
    removeAttachments(file, attached);
    return {file, std::move(text)};
}

}  // namespace

bool KeptFile::isBeside(const Path& photo) const {
    return path == fileBeside(photo);
}

bool canKeepBeside(const Path& photo) {
    constexpr std::size_t kLongestName = 255 - 24;  // With room for the longest ending that it may get.
    const Path file = fs::absolute(fileBeside(photo));
    return photo.filename().string().size() <= kLongestName &&
           access(file.parent_path().c_str(), W_OK) == 0 &&
           (access(file.c_str(), W_OK) == 0 || errno == ENOENT);
}

bool isSidecar(const Path& file) {
    const std::string name = lowerCase(file.filename().string());
    return name.ends_with(".xmp") || (name.find(".edgewise.") != std::string::npos &&
                                      (name.ends_with(".json") || name.ends_with(".files")));
}

std::string photoChecksum(std::string_view bytes) {
    if (!isJpeg(bytes)) return checksum(bytes);
    const int orientation = orientationIn(parseTiff(readJpegSegments(bytes).exif).value_or(TiffTags()));
    return checksum(jpegScans(bytes)) + "-" + std::to_string(orientation);
}

KeptFile findKept(const Path& photo) {
    KeptFile beside = look(fileBeside(photo));
    if (std::error_code ignored; !fs::exists(spareFolder(), ignored)) return beside;
    KeptFile spare = look(spareFile(photo, beside));
    return spare.exists() ? spare : beside;
}

EntryReader attachmentsOf(const Path& file) {
    return [folder = attachmentFolder(file)](const std::string& entry) {
        return readFile(folder / Path(entry).filename());
    };
}

Edits readKept(const KeptFile& file, const std::stop_token& stop) {
    return concerning(file.path, [&] {
        // Where there is no text, reading again gives the cause.
        return decodeEdits(file.text.empty() ? readFile(file.path) : file.text, attachmentsOf(file.path),
                           stop);
    });
}

std::optional<Edits> readKeptFor(const Path& photo, std::string_view checksum, const KeptFile& file,
                                 const std::stop_token& stop) {
    if (!file.exists()) return std::nullopt;
    Edits edits = readKept(file, stop);
    // A rating holds for any version of a photo, and so does a recipe that someone has put beside it.
    const bool hasWork = !edits.steps.empty() || edits.development || !edits.selection.empty();
    if (hasWork && !edits.checksum.empty() && edits.checksum != checksum) throw PhotoChanged(photo);
    return edits;
}

Document openWithKept(const Path& photo, const std::stop_token& stop) {
    const SharedAsset file = readPhoto(photo, stop);
    const std::optional<Edits> edits = readKeptFor(photo, photoChecksum(file->bytes), findKept(photo), stop);
    return edits ? withEdits(file, *edits) : unedited(file);
}

KeptSummary summarise(const KeptFile& file) {
    if (!file.exists()) return {};
    try {
        const Json json = parseJson(file.text);
        const JsonReader root(json);
        KeptSummary summary{.isEdited = !root["steps"].items().empty() || root.find("development"),
                            .isReadable = root["edgewise"].count() <= kFormatVersion};
        if (const auto rating = root.find("rating")) summary.rating = int(rating->number(0, kMostStars));
        if (summary.isEdited)
            summary.look = checksum(json["steps"].dump() + json.value("development", Json()).dump() +
                                    json.value("checksum", ""));
        return summary;
    } catch (const std::exception&) {
        return {.isReadable = false};
    }
}

int starsOf(const Path& photo) {
    const std::optional<int> kept = summarise(findKept(photo)).rating;
    return kept ? *kept : ratingOf(photo);
}

KeptFile keep(const Path& photo, const KeptFile& seen, const Edits& edits, Worth worth) {
    // Writers take turns by a lock on the photo, which leaves no file behind.
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> turn(std::fopen(photo.c_str(), "re"), std::fclose);
    if (!turn) throw FileError(photo, "is no longer there");
    flock(fileno(turn.get()), LOCK_EX);
    if (findKept(photo) != seen) throw EditsChanged(photo);
    if (worth == Worth::Nothing && !seen.exists()) return {};

    const KeptFile beside = look(fileBeside(photo));
    const bool isBeside = canKeepBeside(photo);
    const Path file = isBeside ? fileBeside(photo) : spareFile(photo, beside);
    return concerning(file, [&]() -> KeptFile {
        // Removing the file must not bring older edits to light.
        const bool hidesOther = isBeside ? look(spareFile(photo, {})).exists() : beside.exists();
        if (worth == Worth::Nothing && !hidesOther) {
            fs::remove(file);
            removeAttachments(file, {});
            return {};
        }
        if (!isBeside) fs::create_directories(spareFolder());
        return writeKept(file, edits);
    });
}

Path setAside(const KeptFile& file) {
    if (access(fs::absolute(file.path).parent_path().c_str(), W_OK) != 0) return file.path;
    return concerning(file.path, [&] {
        for (int number = 1;; ++number) {
            const Path aside = Path(file.path).replace_extension(".old-" + std::to_string(number) + ".json");
            if (fs::exists(aside) || fs::exists(attachmentFolder(aside))) continue;
            fs::rename(file.path, aside);
            if (fs::exists(attachmentFolder(file.path)))
                fs::rename(attachmentFolder(file.path), attachmentFolder(aside));
            return Path(aside);
        }
    });
}

}  // namespace edgewise
