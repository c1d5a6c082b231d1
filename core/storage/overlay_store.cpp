// An overlay's path is edits/SAMPLE/BASE-PIXELS-NUMBER.json. SAMPLE, BASE and PIXELS are checksums: of a
// sample of the pixels, of the overlay's base, and of all the pixels. NUMBER is random. So for a photo
// without overlays only the sample is read. Beside each overlay, a file that ends in .photo holds the path of
// the photo for which it was last written.

#include "core/storage/overlay_store.h"

#include <random>

#include "core/io/checksum.h"
#include "core/io/photo_info.h"

namespace edgewise {
namespace {

namespace fs = std::filesystem;

/// An overlay's file, the photo for which it was last written, and when that was.
struct Overlay {
    Path file, photo;
    fs::file_time_type written;
};

Path folderFor(const Path& photo) {
    return overlayFolder() / sampleChecksum(ByteSource::open(photo));
}

/// The "BASE-PIXELS-" that an overlay's name starts with. The checksum's orientation is left out, so that a
/// rotated copy still finds its edits, and is reported as changed.
std::string nameFor(const Path& photo, std::string_view base) {
    const std::string pixels = photoChecksum(ByteSource::open(photo));
    return checksum(base) + "-" + pixels.substr(0, pixels.find('-') + 1);
}

/// Whether `file` has the same sample of pixels as the photo that the overlay was made for.
bool showsPictureOf(const Path& file, const Overlay& overlay) {
    try {
        return folderFor(file) == overlay.file.parent_path();
    } catch (const FileError&) {
        return false;
    }
}

/// Chooses among the overlays for this picture and base, in the order that `findOverlay` describes.
std::optional<Overlay> bestOverlay(const Path& photo, std::string_view base) {
    std::error_code ignored;
    const Path photoPath = fs::weakly_canonical(fs::absolute(photo));
    std::vector<Overlay> overlays;
    for (const Path& pathRecord : fs::directory_iterator(folderFor(photo), ignored)) {
        const Path file = Path(pathRecord).replace_extension(".json");
        if (pathRecord.extension() == ".photo" &&
            pathRecord.filename().string().starts_with(checksum(base)) && fs::exists(file))
            overlays.push_back({file, readFile(pathRecord), fs::last_write_time(pathRecord)});
    }
    std::ranges::sort(overlays, std::greater(), [&](const Overlay& each) {
        return std::tuple(each.photo == photoPath, each.photo.filename() == photoPath.filename(),
                          each.written);
    });
    if (overlays.empty()) return std::nullopt;
    if (overlays.front().photo == photoPath) return overlays.front();

    const std::string name = nameFor(photo, base);
    for (const Overlay& overlay : overlays) {
        // A photo with another name counts as renamed and inherits the overlay, unless the same picture is
        // still in its folder under the old name, which makes it a duplicate.
        const Path namesake = photoPath.parent_path() / overlay.photo.filename();
        const bool isDuplicate = namesake != photoPath && showsPictureOf(namesake, overlay);
        if (overlay.file.filename().string().starts_with(name) && !isDuplicate) return overlay;
    }
    return std::nullopt;
}

/// Release 1.1 named an overlay for the photo's name, size and first bytes.
Path overlayOfRelease11(const Path& photo, std::string_view base) {
    const std::string file = checksum(photo.filename().string() + std::to_string(fs::file_size(photo)));
    return overlayFolder() / (file + checksum(readFileHead(photo)) + checksum(base) + ".json");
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
    const Path photoPath = fs::weakly_canonical(fs::absolute(photo));
    const std::optional<Overlay> found = bestOverlay(photo, base);
    const bool isOwn = found && (found->photo == photoPath || !showsPictureOf(found->photo, *found));
    Path file =
        isOwn ? found->file
              : folderFor(photo) / (nameFor(photo, base) + std::to_string(std::random_device()()) + ".json");
    fs::create_directories(file.parent_path());
    const Path pathRecord = Path(file).replace_extension(".photo");
    writeFile(pathRecord, photoPath.string(), Existing::Replace);
    fs::last_write_time(pathRecord,
                        fs::file_time_type::clock::now());  // The file system's own clock is coarser.
    return file;
}

}  // namespace edgewise
