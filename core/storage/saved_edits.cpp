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

EditsFile look(const Path& file) {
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
struct Encoded {
    Bytes text;
    std::map<std::string, std::function<Bytes()>>
        attachments;  ///< By name. Each is fetched only if it is missing.
};

/// The edits must outlive the result.
Encoded encoded(const Edits& edits) {
    Encoded sidecar;
    sidecar.text = encodeEdits(edits, [&](const Asset& asset) {
        std::string name = "attached-" + checksum(asset.bytes) + "-" + std::to_string(asset.bytes.size()) +
                           plainExtension(asset);
        sidecar.attachments[name] = [&asset] { return asset.bytes; };
        return name;
    });
    return sidecar;
}

/// Those that Edgewise has put there.
std::vector<Path> attachmentsBeside(const Path& file) {
    std::vector<Path> found;
    std::error_code ignored;
    for (const Path& entry : fs::directory_iterator(attachmentFolder(file), ignored)) {
        if (entry.filename().string().starts_with("attached-")) found.push_back(entry);
    }
    return found;
}

Encoded encoded(const EditsFile& file) {
    Encoded sidecar{file.text};
    for (const Path& each : attachmentsBeside(file.path))
        sidecar.attachments[each.filename()] = [each] { return readFile(each); };
    return sidecar;
}

/// Removes those that are not needed, then the folder if that leaves it empty.
void pruneAttachments(const Path& file, const Encoded& needed) {
    std::error_code ignored;
    for (const Path& each : attachmentsBeside(file)) {
        if (!needed.attachments.contains(each.filename())) fs::remove(each, ignored);
    }
    rmdir(attachmentFolder(file).c_str());
}

/// The attachments go first and are named by content, so a crash at any point leaves whole edits.
EditsFile writeKept(const Path& file, const Encoded& sidecar) {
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

/// Writers take turns in the photo's folder. Where that gives no lock, those of one user still do.
FileLock lockForWriting(const Path& photo) {
    constexpr const char* kName = ".edgewise.lock";
    try {
        return FileLock(photo.parent_path() / kName);
    } catch (const FileError&) {
        namingFile(userDataFolder(), [] { return fs::create_directories(userDataFolder()); });
        return FileLock(userDataFolder() / kName);
    }
}

EditsFile replaceKept(const Path& photo, const EditsFile& seen, Encoded sidecar, EditsState worth) {
    if (std::error_code ignored; !fs::exists(photo, ignored)) throw FileError(photo, "is no longer there");
    const FileLock turn = lockForWriting(photo);
    const EditsFile now = findEditsFile(photo);
    if (now != seen) {
        requireText(now);
        throw EditsChanged(photo);
    }
    if (worth == EditsState::Unedited && !seen.exists()) return {};

    const Path beside = fileBeside(photo);
    if (!canSaveBeside(photo))
        return writeKept(namingFile(photo, [&] { return claimOverlay(photo, look(beside).text); }), sidecar);
    // An overlay hides one state of the sidecar, and would come back if the sidecar returned to that state.
    if (worth == EditsState::Unedited && findOverlay(photo, {}).empty()) {
        namingFile(beside, [&] { return fs::remove(beside); });
        pruneAttachments(beside, {});
        return {};
    }
    while (!findOverlay(photo, sidecar.text).empty()) sidecar.text += '\n';
    return writeKept(beside, sidecar);
}

bool hasWork(const Json& sidecar) {
    return !JsonReader(sidecar)["steps"].items().empty() || sidecar.contains("development") ||
           sidecar.contains("selection");
}

/// Release 1.1 summed the whole of any file but a JPEG.
void requireSamePhoto(const Path& photo, std::string_view now, std::string_view recorded) {
    if (!recorded.empty() && recorded != now && recorded != checksum(readFile(photo)))
        throw PhotoChanged(photo);
}

}  // namespace

bool EditsFile::isBeside(const Path& photo) const {
    return path == fileBeside(photo);
}

bool canSaveBeside(const Path& photo) {
    constexpr std::size_t kLongestName = 255 - 24;  // With room for the longest ending that it may get.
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
    EditsFile beside = look(fileBeside(photo));
    try {
        const Path overlay = findOverlay(photo, beside.text);
        return overlay.empty() ? beside : look(overlay);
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
    const std::optional<int> kept = summarise(findEditsFile(photo)).rating;
    return kept ? *kept : ratingOf(photo);
}

EditsFile saveEdits(const Path& photo, const EditsFile& seen, const Edits& edits, EditsState worth) {
    return replaceKept(photo, seen, namingFile(photo, [&] { return encoded(edits); }), worth);
}

EditsFile saveRating(const Path& photo, const EditsFile& seen, int stars, int own) {
    requireText(seen);
    Json json{{"edgewise", kFormatVersion}, {"steps", Json::array()}};
    Encoded sidecar;
    if (seen.exists()) {
        namingFile(seen.path, [&] {
            requireReadableFormat(json = parseJson(seen.text));
            if (hasWork(json) && json.contains("checksum"))
                requireSamePhoto(photo, photoChecksum(ByteSource::open(photo)),
                                 JsonReader(json)["checksum"].text());
        });
        sidecar = encoded(seen);
    }
    const bool isOnlyARating = !hasWork(json) && !json.contains("size");  // As in `Edits::areOnlyARating`.
    json["rating"] = stars;
    if (stars == own && !isOnlyARating) json.erase("rating");
    sidecar.text = json.dump(2) + "\n";
    return replaceKept(photo, seen, std::move(sidecar),
                       stars == own && isOnlyARating ? EditsState::Unedited : EditsState::Edited);
}

Path backUp(const Path& photo, const EditsFile& file) {
    return namingFile(photo, [&] {
        const Path like = canSaveBeside(photo)
                              ? fs::absolute(fileBeside(photo))
                              : overlayFolder() / (sampleChecksum(ByteSource::open(photo)) + ".json");
        fs::create_directories(like.parent_path());
        return writeKept(unusedOldName(like), encoded(file)).path;
    });
}

Path renameToBackup(const EditsFile& file) {
    if (!isWritableFolder(fs::absolute(file.path).parent_path())) return file.path;
    return namingFile(file.path, [&] {
        Path aside = unusedOldName(file.path);
        fs::rename(file.path, aside);
        if (fs::exists(attachmentFolder(file.path)))
            fs::rename(attachmentFolder(file.path), attachmentFolder(aside));
        return aside;
    });
}

}  // namespace edgewise
