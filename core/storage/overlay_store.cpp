// An overlay is edits/SAMPLE/BASE-PIXELS-NUMBER.json, named by checksums: of a sample of the pixels, of its
// base, and of all the pixels. So a photo without overlays costs only the sample. Beside it, a file that ends
// in .photo holds the path of the photo for which it was last written.

#include "core/storage/overlay_store.h"

#include <random>

#include "core/io/checksum.h"
#include "core/io/photo_info.h"

namespace edgewise {
namespace {

namespace fs = std::filesystem;

struct Overlay {
    Path file, photo;
    fs::file_time_type written;
};

Path folderFor(const Path& photo) {
    return overlayFolder() / sampleChecksum(ByteSource::open(photo));
}

/// Without the orientation, so that a copy which was turned still finds its edits, and is said to have
/// changed.
std::string nameFor(const Path& photo, std::string_view base) {
    const std::string pixels = photoChecksum(ByteSource::open(photo));
    return checksum(base) + "-" + pixels.substr(0, pixels.find('-') + 1);
}

bool showsPictureOf(const Path& file, const Overlay& overlay) {
    try {
        return folderFor(file) == overlay.file.parent_path();
    } catch (const FileError&) {
        return false;
    }
}

std::optional<Overlay> bestOverlay(const Path& photo, std::string_view base) {
    std::error_code ignored;
    const Path place = fs::weakly_canonical(fs::absolute(photo));
    std::vector<Overlay> overlays;
    for (const Path& note : fs::directory_iterator(folderFor(photo), ignored)) {
        const Path file = Path(note).replace_extension(".json");
        if (note.extension() == ".photo" && note.filename().string().starts_with(checksum(base)) &&
            fs::exists(file))
            overlays.push_back({file, readFile(note), fs::last_write_time(note)});
    }
    std::ranges::sort(overlays, std::greater(), [&](const Overlay& each) {
        return std::tuple(each.photo == place, each.photo.filename() == place.filename(), each.written);
    });
    if (overlays.empty()) return std::nullopt;
    if (overlays.front().photo == place) return overlays.front();

    const std::string name = nameFor(photo, base);
    for (const Overlay& overlay : overlays) {
        // Under another name the photo has been renamed, unless it stands beside the one with the old name.
        const Path namesake = place.parent_path() / overlay.photo.filename();
        const bool isDuplicate = namesake != place && showsPictureOf(namesake, overlay);
        if (overlay.file.filename().string().starts_with(name) && !isDuplicate) return overlay;
    }
    return std::nullopt;
}

/// Release 1.1 named an overlay for the photo's name, size and first bytes.
Path overlayOfRelease11(const Path& photo, std::string_view base) {
    const std::string file = checksum(photo.filename().string() + std::to_string(fs::file_size(photo)));
    return overlayFolder() / (file + checksum(headOf(photo)) + checksum(base) + ".json");
}

}  // namespace

Path overlayFolder() {
    return userDataFolder() / "edits";
}

Path findOverlay(const Path& photo, std::string_view base) {
    if (std::error_code ignored; !fs::exists(overlayFolder(), ignored)) return {};
    return namingFile(photo, [&] {
        if (const std::optional<Overlay> overlay = bestOverlay(photo, base)) return overlay->file;
        const Path older = overlayOfRelease11(photo, base);
        return fs::exists(older) ? older : Path();
    });
}

Path claimOverlay(const Path& photo, std::string_view base) {
    const Path place = fs::weakly_canonical(fs::absolute(photo));
    const std::optional<Overlay> found = bestOverlay(photo, base);
    const bool isOwn = found && (found->photo == place || !showsPictureOf(found->photo, *found));
    Path file =
        isOwn ? found->file
              : folderFor(photo) / (nameFor(photo, base) + std::to_string(std::random_device()()) + ".json");
    fs::create_directories(file.parent_path());
    const Path note = Path(file).replace_extension(".photo");
    writeFile(note, place.string(), Existing::Replace);
    fs::last_write_time(note, fs::file_time_type::clock::now());  // The file system's own clock is coarser.
    return file;
}

}  // namespace edgewise
