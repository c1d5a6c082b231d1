#pragma once

#include <QStringList>

#include "core/io/files.h"

/// Turns the names of files and folders that the user gives into lists of photos.
namespace edgewise {

bool isFolder(const QString& name);
bool isProjectName(const QString& file);

/// Resolves a name that the user has typed, which may start with "~" or be relative to `folder`.
Path typedPath(const QString& name, const Path& folder);

/// The pictures in a folder, in the order of a file manager.
QStringList picturesIn(const QString& folder);

/// The JPEG file that a camera wrote beside this raw file, which counts as the same photo. Empty if there is
/// none, or if it was written at another time or has edits of its own.
Path jpegPairedWith(const Path& raw);

/// The given files and the pictures in the given folders, as absolute paths without duplicates. If there are
/// several names, projects and sidecars are skipped. So is the JPEG file of a raw file that is among them.
std::vector<Path> photosAmong(const QStringList& files);

/// The pictures in the photo's folder. The photo itself is included even if it would be skipped there.
std::vector<Path> photosAround(const Path& photo);

/// Inserts a photo where its name belongs among those of its folder, unless it is there.
void insertPhoto(std::vector<Path>& photos, const Path& photo);

}  // namespace edgewise
