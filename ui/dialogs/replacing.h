#pragma once

#include "ui/session/session.h"

/// Asks before a file is overwritten, with a stronger warning if it is an original photo.
namespace edgewise {

/// Calls `write` at once if there is no such file, and otherwise if the user agrees to replace it. The
/// question says when the file is, or may be, a photo that the document was made from. `replacement` is a
/// sentence on what would take its place.
void whenSafeToWrite(QWidget* parent, const Session& session, const Path& file, const QString& replacement,
                     const std::function<void(Existing)>& write);

/// Asks for a file to write, suggesting `name` in the most recent folder, and passes it to `whenSafeToWrite`.
void chooseOutput(QWidget* parent, const Session& session, const QString& title, const QString& filter,
                  const QString& name, const std::function<void(const Path&, Existing)>& write);

}  // namespace edgewise
