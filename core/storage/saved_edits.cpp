#include "core/storage/saved_edits.h"

#include <unistd.h>

#include <nlohmann/json.hpp>

#include "core/base/text.h"
#include "core/io/photo_info.h"
#include "core/storage/json_reader.h"
#include "core/storage/overlay_store.h"

namespace edgewise {
namespace {

namespace fs = std::filesystem;

Path fileBeside(const Path& photo) {
    return photo.string() + ".edgewise.json";
}

Path attachmentFolder(Path file) {
    return file.replace_extension(".files");
}

/// The first of NAME.old-1.json, NAME.old-2.json and so on that is free.
Path unusedOldName(const Path& file) {
    for (int number = 1;; ++number) {
        Path old = Path(file).replace_extension(".old-" + std::to_string(number) + ".json");
        if (!fs::exists(old) && !fs::exists(attachmentFolder(old))) return old;
    }
}

/// Returns an empty snapshot if the file does not exist, and one with a `failure` if it cannot be read.
EditsFile readEditsFile(const Path& file) {
    std::error_code failure;
    if (fs::symlink_status(file, failure).type() == fs::file_type::not_found ||
        failure == std::errc::filename_too_long)
        return {};
    try {
        return {file, readFile(file)};
    } catch (const FileError& cause) {
        return {.path = file, .failure = cause};
    }
}

void requireText(const EditsFile& file) {
    if (file.failure) throw FileError(*file.failure);
}

/// A sidecar that is ready to be written.
struct EncodedSidecar {
    Bytes text;
    /// For each attachment's name, a function that gets its bytes. It is called only if the file is missing.
    std::map<std::string, std::function<Bytes()>> attachments;
};

/// The result refers to the files in `edits`, which must outlive it.
EncodedSidecar encoded(const Edits& edits) {
    EncodedSidecar sidecar;
    sidecar.text = encodeEdits(edits, [&](const Asset& asset) {
        std::string name = "attached-" + checksum(asset.bytes) + "-" + std::to_string(asset.bytes.size()) +
                           safeExtension(asset);
        sidecar.attachments[name] = [&asset] { return asset.bytes; };
        return name;
    });
    return sidecar;
}

/// The files that Edgewise has put in the attachment folder of an edits file.
std::vector<Path> attachmentsBeside(const Path& file) {
    std::vector<Path> found;
    std::error_code ignored;
    for (const Path& entry : fs::directory_iterator(attachmentFolder(file), ignored)) {
        if (entry.filename().string().starts_with("attached-")) found.push_back(entry);
    }
    return found;
}

EncodedSidecar encoded(const EditsFile& file) {
    EncodedSidecar sidecar{file.text};
    for (const Path& each : attachmentsBeside(file.path))
        sidecar.attachments[each.filename()] = [each] { return readFile(each); };
    return sidecar;
}

/// Removes the attachments that `needed` does not list, then their folder if that leaves it empty.
void pruneAttachments(const Path& file, const EncodedSidecar& needed) {
    std::error_code ignored;
    for (const Path& each : attachmentsBeside(file)) {
        if (!needed.attachments.contains(each.filename())) fs::remove(each, ignored);
    }
    rmdir(attachmentFolder(file).c_str());
}

/// Attachments are written first and are named by content, so a crash at any point leaves consistent edits.
EditsFile writeEditsFile(const Path& file, const EncodedSidecar& sidecar) {
    namingFile(file, [&] {
        for (const auto& [name, fetch] : sidecar.attachments) {
            const Path copy = attachmentFolder(file) / name;
            fs::create_directory(copy.parent_path());
            if (!fs::exists(copy)) writeFile(copy, fetch(), Existing::Replace);
        }
    });
    writeFile(file, sidecar.text, Existing::Replace);
    pruneAttachments(file, sidecar);
    return {file, sidecar.text};
}

/// Excludes other writers by a lock in the photo's folder. If that cannot be locked, a lock in the data
/// folder still excludes this user's other writers.
FileLock lockForWriting(const Path& photo) {
    constexpr const char* kName = ".edgewise.lock";
    try {
        return FileLock(photo.parent_path() / kName);
    } catch (const FileError&) {
        namingFile(userDataFolder(), [] { return fs::create_directories(userDataFolder()); });
        return FileLock(userDataFolder() / kName);
    }
}

/// Compare-and-swap under the lock: if the photo's edits file still matches `seen`, writes `sidecar` beside
/// the photo or to an overlay, or removes the sidecar of an unedited photo.
EditsFile replaceEditsFile(const Path& photo, const EditsFile& seen, EncodedSidecar sidecar,
                           EditsState state) {
    if (std::error_code ignored; !fs::exists(photo, ignored)) throw FileError(photo, "is no longer there");
    const FileLock lock = lockForWriting(photo);
    const EditsFile now = findEditsFile(photo);
    if (now != seen) {
        requireText(now);
        throw EditsChanged(photo);
    }
    if (state == EditsState::Unedited && !seen.exists()) return {};

    const Path beside = fileBeside(photo);
    if (!canSaveBeside(photo))
        return writeEditsFile(
            namingFile(photo, [&] { return claimOverlay(photo, readEditsFile(beside).text); }), sidecar);
    // An overlay hides one state of the sidecar, and would come back if the sidecar returned to that state.
    if (state == EditsState::Unedited && findOverlay(photo, {}).empty()) {
        namingFile(beside, [&] { return fs::remove(beside); });
        pruneAttachments(beside, {});
        return {};
    }
    // An overlay would hide a sidecar with the text that it was based on, so the text is made to differ.
    while (!findOverlay(photo, sidecar.text).empty()) sidecar.text += '\n';
    return writeEditsFile(beside, sidecar);
}

/// Whether the sidecar holds steps, a development or a selection.
bool holdsEdits(const Json& sidecar) {
    return !JsonReader(sidecar)["steps"].items().empty() || sidecar.contains("development") ||
           sidecar.contains("selection");
}

/// Throws PhotoChanged unless the recorded checksum is absent or matches the photo. The checksum of the whole
/// file is accepted too, because release 1.1 recorded that for any file but a JPEG.
void requireSamePhoto(const Path& photo, std::string_view now, std::string_view recorded) {
    if (!recorded.empty() && recorded != now && recorded != checksum(readFile(photo)))
        throw PhotoChanged(photo);
}

}  // namespace

bool EditsFile::isBeside(const Path& photo) const {
    return path == fileBeside(photo);
}

bool canSaveBeside(const Path& photo) {
    // A file name has at most 255 bytes, and must leave room for the longest suffix that it may get.
    constexpr std::size_t kLongestName = 255 - 24;
    const Path file = fs::absolute(fileBeside(photo));
    return photo.filename().string().size() <= kLongestName && isWritableFolder(file.parent_path()) &&
           (access(file.c_str(), W_OK) == 0 || errno == ENOENT);
}

bool isSidecar(const Path& file) {
    const std::string name = lowerCase(file.filename().string());
    return name.ends_with(".xmp") || (name.find(".edgewise.") != std::string::npos &&
                                      (name.ends_with(".json") || name.ends_with(".files")));
}

EditsFile findEditsFile(const Path& photo) {
    EditsFile beside = readEditsFile(fileBeside(photo));
    try {
        const Path overlay = findOverlay(photo, beside.text);
        return overlay.empty() ? beside : readEditsFile(overlay);
    } catch (const FileError& cause) {
        if (std::error_code ignored; fs::is_regular_file(photo, ignored) && !fs::is_empty(photo, ignored))
            return {.path = fileBeside(photo), .failure = cause};
        return beside;
    }
}

EntryReader attachmentsOf(const Path& file) {
    return [folder = attachmentFolder(file)](const std::string& entry) {
        return readFile(folder / Path(entry).filename());
    };
}

Edits readSavedEdits(const EditsFile& file, const std::stop_token& stop) {
    requireText(file);
    return namingFile(file.path, [&] { return decodeEdits(file.text, attachmentsOf(file.path), stop); });
}

std::optional<Edits> readSavedEditsFor(const Path& photo, std::string_view checksum, const EditsFile& file,
                                       const std::stop_token& stop) {
    if (!file.exists()) return std::nullopt;
    Edits edits = readSavedEdits(file, stop);
    // A rating holds for any version of a photo, and so does a recipe that someone has put beside it.
    if (!edits.steps.empty() || edits.development || !edits.selection.empty())
        requireSamePhoto(photo, checksum, edits.checksum);
    return edits;
}

Document openWithSavedEdits(const Path& photo, const std::stop_token& stop) {
    const SharedAsset file = readPhoto(photo, stop);
    const std::optional<Edits> edits =
        readSavedEditsFor(photo, photoChecksum(file->bytes), findEditsFile(photo), stop);
    return edits ? withEdits(file, *edits) : unedited(file);
}

EditsSummary summarise(const EditsFile& file) {
    if (!file.exists()) return {};
    try {
        const Json json = parseJson(file.text);
        const JsonReader root(json);
        EditsSummary summary{.isEdited = !root["steps"].items().empty() || root.find("development"),
                             .isReadable = root["edgewise"].count() <= kFormatVersion};
        if (const auto rating = root.find("rating"))
            summary.rating = int(rating->number(kRejected, kMostStars));
        if (summary.isEdited)
            summary.look = checksum(json["steps"].dump() + json.value("development", Json()).dump() +
                                    json.value("checksum", ""));
        return summary;
    } catch (const std::exception&) {
        return {.isReadable = false};
    }
}

int starsOf(const Path& photo) {
    const std::optional<int> saved = summarise(findEditsFile(photo)).rating;
    return saved ? *saved : ratingOf(photo);
}

EditsFile saveEdits(const Path& photo, const EditsFile& seen, const Edits& edits, EditsState state) {
    return replaceEditsFile(photo, seen, namingFile(photo, [&] { return encoded(edits); }), state);
}

EditsFile saveRating(const Path& photo, const EditsFile& seen, int stars, int ratingInPhoto) {
    requireText(seen);
    Json json{{"edgewise", kFormatVersion}, {"steps", Json::array()}};
    EncodedSidecar sidecar;
    if (seen.exists()) {
        namingFile(seen.path, [&] {
            requireReadableFormat(json = parseJson(seen.text));
            if (holdsEdits(json) && json.contains("checksum"))
                requireSamePhoto(photo, photoChecksum(ByteSource::open(photo)),
                                 JsonReader(json)["checksum"].text());
        });
        sidecar = encoded(seen);
    }
    const bool isOnlyARating = !holdsEdits(json) && !json.contains("size");  // As in `Edits::areOnlyARating`.
    json["rating"] = stars;
    if (stars == ratingInPhoto && !isOnlyARating) json.erase("rating");
    sidecar.text = json.dump(2) + "\n";
    return replaceEditsFile(
        photo, seen, std::move(sidecar),
        stars == ratingInPhoto && isOnlyARating ? EditsState::Unedited : EditsState::Edited);
}

Path backUp(const Path& photo, const EditsFile& file) {
    return namingFile(photo, [&] {
        const Path basePath = canSaveBeside(photo)
                                  ? fs::absolute(fileBeside(photo))
                                  : overlayFolder() / (sampleChecksum(ByteSource::open(photo)) + ".json");
        fs::create_directories(basePath.parent_path());
        return writeEditsFile(unusedOldName(basePath), encoded(file)).path;
    });
}

Path moveToBackup(const Path& photo, const EditsFile& file) {
    if (!file.isBeside(photo) && !file.failure) return backUp(photo, file);
    if (!isWritableFolder(fs::absolute(file.path).parent_path())) return file.path;
    return namingFile(file.path, [&] {
        Path backup = unusedOldName(file.path);
        fs::rename(file.path, backup);
        if (fs::exists(attachmentFolder(file.path)))
            fs::rename(attachmentFolder(file.path), attachmentFolder(backup));
        return backup;
    });
}

}  // namespace edgewise
