#pragma once

#include <QStringList>

#include "core/io/files.h"

/// Which photos a user means by some names.
namespace edgewise {

bool isFolder(const QString& name);
bool isProjectName(const QString& file);

/// A name that the user has typed, which may start with "~" or count from `folder`.
Path typedPath(const QString& name, const Path& folder);

/// The pictures in a folder, in the order of a file manager.
QStringList picturesIn(const QString& folder);

/// These photos and those in these folders, each once. Among several, projects and sidecars are passed over.
std::vector<Path> photosAmong(const QStringList& files);

/// The photo's folder, with the photo in it even if its name is not a picture's.
std::vector<Path> photosAround(const Path& photo);

}  // namespace edgewise
