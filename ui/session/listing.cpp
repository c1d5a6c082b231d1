#include "ui/session/listing.h"

#include <QCollator>
#include <QDirIterator>

#include "core/document/kept_edits.h"
#include "ui/session/qt_text.h"

namespace edgewise {

Path typedPath(const QString& name, const Path& folder) {
    return folder / toPath(name == "~" || name.startsWith("~/") ? QDir::homePath() + name.mid(1) : name);
}

QStringList picturesIn(const QString& folder) {
    QStringList files;
    for (QDirIterator entries(folder, QDir::Files); entries.hasNext();) {
        const QFileInfo file = entries.nextFileInfo();
        if (std::ranges::count(pictureExtensions(), file.suffix().toLower().toStdString()) > 0)
            files << file.filePath();
    }
    // The C locale's collator knows neither numbers nor letter case.
    QCollator order(QLocale().language() == QLocale::C ? QLocale(QLocale::English) : QLocale());
    order.setNumericMode(true);
    std::ranges::sort(files, order);
    return files;
}

bool isProjectName(const QString& file) {
    return file.endsWith(".edgewise", Qt::CaseInsensitive);
}

std::vector<Path> photosAmong(const QStringList& files) {
    QStringList found;
    for (const QString& file : files) {
        const QFileInfo place(file);
        if (files.size() > 1 && (isProjectName(file) || isSidecar(toPath(file)))) continue;
        found << (place.isDir() ? picturesIn(place.absoluteFilePath())
                                : QStringList(place.absoluteFilePath()));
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
