#include "ui/base/listing.h"

#include <QCollator>
#include <QDir>

#include "core/io/file_format.h"
#include "core/storage/saved_edits.h"
#include "ui/base/qt_text.h"

namespace edgewise {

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
    // The C locale's collator knows neither numbers nor letter case.
    QCollator order(QLocale().language() == QLocale::C ? QLocale(QLocale::English) : QLocale());
    order.setNumericMode(true);
    std::ranges::sort(files, order);
    return files;
}

bool isFolder(const QString& name) {
    std::error_code ignored;
    return is_directory(toPath(name), ignored);
}

bool isProjectName(const QString& file) {
    return file.endsWith(".edgewise", Qt::CaseInsensitive);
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
    return photos;
}

std::vector<Path> photosAround(const Path& photo) {
    std::vector<Path> photos = photosAmong({fromPath(photo.parent_path())});
    if (std::ranges::count(photos, photo) == 0) photos.insert(photos.begin(), photo);
    return photos;
}

}  // namespace edgewise
