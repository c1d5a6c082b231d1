#pragma once

#include "ui/session/session.h"

namespace edgewise {

/// Calls `write` at once if there is no such file, and otherwise if the user agrees to replace it. The
/// question says when the file is, or may be, a photo that the document was made from. `replacement` is a
/// sentence on what would take its place.
void whenSafeToWrite(QWidget* parent, const Session& session, const Path& file, const QString& replacement,
                     const std::function<void(Existing)>& write);

/// Asks for a file to write, starting from `name` in the latest folder, and then does the same.
void chooseOutput(QWidget* parent, const Session& session, const QString& title, const QString& filter,
                  const QString& name, const std::function<void(const Path&, Existing)>& write);

}  // namespace edgewise
