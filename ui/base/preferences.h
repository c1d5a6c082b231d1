#pragma once

#include <QDir>

#include "core/io/profile.h"

/// The settings that are saved between runs, apart from those that single widgets save for themselves.
namespace edgewise {

/// A folder in the user's application data, made if it is missing.
QDir dataFolder(const QString& name);

/// Up to ten absolute paths, the most recently opened first.
QStringList recentFiles();
/// Puts `file` first in the list and removes `replaced`, so that going through a shoot takes only one entry.
void addRecentFile(const Path& file, const Path& replaced = {});
void clearRecentFiles();
/// Where file dialogs start.
QString recentFolder();

/// The folder of the selection model: the chosen one, or else the default.
QString modelFolder();
/// The folder that the user chose, or an empty string.
QString chosenModelFolder();
void setModelFolder(const QString& folder);

/// The path of the monitor's ICC profile, or an empty string for sRGB.
QString monitorProfileFile();
void setMonitorProfileFile(const QString& file);
/// Returns sRGB for an empty name. Throws Error if the file is not a usable RGB profile.
SharedProfile loadMonitorProfile(const QString& file);

}  // namespace edgewise
