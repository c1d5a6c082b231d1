#include "ui/base/listing.h"

#include <QCollator>
#include <QDir>
#include <set>

#include "core/base/text.h"
#include "core/io/file_format.h"
#include "core/storage/saved_edits.h"
#include "ui/base/qt_text.h"

namespace edgewise {
namespace {

QCollator fileOrder() {
    // The C locale's collator knows neither numbers nor letter case.
    QCollator order(QLocale().language() == QLocale::C ? QLocale(QLocale::English) : QLocale());
    order.setNumericMode(true);
    return order;
}

}  // namespace

Path typedPath(const QString& name, const Path& folder) {
    return folder / toPath(name == "~" || name.startsWith("~/") ? QDir::homePath() + name.mid(1) : name);
}

QStringList picturesIn(const QString& folder) {
    QStringList files;
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator(toPath(folder), ignored)) {
        const bool isHidden = entry.path().filename().native().starts_with('.');
        if (!isHidden && hasExtensionAmong(entry, pictureExtensions()) && entry.is_regular_file(ignored))
            files << fromPath(entry);
    }
    std::ranges::sort(files, fileOrder());
    return files;
}

bool isFolder(const QString& name) {
    std::error_code ignored;
    return is_directory(toPath(name), ignored);
}

bool isProjectName(const QString& file) {
    return file.endsWith(".edgewise", Qt::CaseInsensitive);
}

Path jpegPairedWith(const Path& raw) {
    if (!hasExtensionAmong(raw, rawExtensions())) return {};
    // A card's file system finds a name in any letter case, so that of the raw file is tried first.
    std::array extensions{".JPG", ".JPEG", ".jpeg", ".jpg"};
    if (raw.extension() == lowerCase(raw.extension().native())) std::ranges::reverse(extensions);
    for (const char* extension : extensions) {
        const Path jpeg = Path(raw).replace_extension(extension);
        std::error_code ignored;
        if (!is_regular_file(jpeg, ignored)) continue;
        // One that was exported from the raw file, or retouched, is younger.
        const bool cameAlong =
            abs(last_write_time(jpeg, ignored) - last_write_time(raw, ignored)) < std::chrono::minutes(2);
        return cameAlong && !findEditsFile(jpeg).exists() ? jpeg : Path();
    }
    return {};
}

std::vector<Path> photosAmong(const QStringList& files) {
    QStringList found;
    for (const QString& file : files) {
        if (files.size() > 1 && (isProjectName(file) || isSidecar(toPath(file)))) continue;
        const QString place = file.isEmpty() ? file : fromPath(absolute(toPath(file)));
        found << (isFolder(place) ? picturesIn(place) : QStringList(place));
    }
    found.removeDuplicates();
    std::vector<Path> photos;
    for (const QString& file : found) photos.push_back(toPath(QDir::cleanPath(file)));
    std::set<std::string> paired;
    for (const Path& photo : photos) paired.insert(jpegPairedWith(photo));
    paired.erase("");
    std::erase_if(photos, [&](const Path& photo) { return paired.contains(photo); });
    return photos;
}

std::vector<Path> photosAround(const Path& photo) {
    std::vector<Path> photos = photosAmong({fromPath(photo.parent_path())});
    insertPhoto(photos, photo);
    return photos;
}

void insertPhoto(std::vector<Path>& photos, const Path& photo) {
    if (std::ranges::count(photos, photo) > 0) return;
    const auto comesLater = [&, order = fileOrder(), name = fromPath(photo)](const Path& other) {
        return other.parent_path() == photo.parent_path() && order(name, fromPath(other));
    };
    photos.insert(std::ranges::find_if(photos, comesLater), photo);
}

}  // namespace edgewise
