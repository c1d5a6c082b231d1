#pragma once

#include <QDir>

#include "core/io/profile.h"

/// What the editor remembers between runs, apart from what single widgets keep for themselves.
namespace edgewise {

/// A folder in the user's application data, made if it is missing.
QDir dataFolder(const QString& name);

/// The latest first.
QStringList recentFiles();
/// In place of `replaced`, so that a walk through a shoot takes one line.
void addRecentFile(const Path& file, const Path& replaced = {});
void clearRecentFiles();
/// Where file dialogs start.
QString recentFolder();

/// Empty for sRGB.
QString monitorProfileFile();
void setMonitorProfileFile(const QString& file);
/// Throws Error if the file cannot serve.
SharedProfile loadMonitorProfile(const QString& file);

}  // namespace edgewise
