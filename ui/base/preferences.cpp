#include "ui/base/preferences.h"

#include <QSettings>
#include <QStandardPaths>

#include "core/model/selection_model.h"
#include "ui/base/qt_text.h"

namespace edgewise {

QDir dataFolder(const QString& name) {
    QDir folder(QStandardPaths::writableLocation(QStandardPaths::AppDataLocation) + "/" + name);
    folder.mkpath(".");
    return folder;
}

QStringList recentFiles() {
    return QSettings().value("recentFiles").toStringList();
}

void addRecentFile(const Path& file, const Path& replaced) {
    const QString name = fromPath(absolute(file).lexically_normal());
    QStringList files = recentFiles();
    files.removeAll(name);
    files.removeAll(fromPath(replaced));
    files.prepend(name);
    QSettings().setValue("recentFiles", files.mid(0, 10));
}

void clearRecentFiles() {
    QSettings().remove("recentFiles");
}

QString recentFolder() {
    const QStringList files = recentFiles();
    return files.isEmpty() ? QStandardPaths::writableLocation(QStandardPaths::PicturesLocation)
                           : QFileInfo(files.front()).path();
}

QString modelFolder() {
    return chosenModelFolder().isEmpty() ? fromPath(SelectionModel::defaultFolder()) : chosenModelFolder();
}

QString chosenModelFolder() {
    return QSettings().value("modelFolder").toString();
}

void setModelFolder(const QString& folder) {
    QSettings().setValue("modelFolder", folder);
}

QString monitorProfileFile() {
    return QSettings().value("monitorProfile").toString();
}

void setMonitorProfileFile(const QString& file) {
    QSettings().setValue("monitorProfile", file);
}

SharedProfile loadMonitorProfile(const QString& file) {
    return file.isEmpty() ? Profile::srgb() : Profile::find(toPath(file));
}

}  // namespace edgewise
