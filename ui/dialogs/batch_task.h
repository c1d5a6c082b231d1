#pragma once

#include "core/output/batch.h"
#include "ui/panels/widgets.h"
#include "ui/workspace/workspace.h"

namespace edgewise {

/// Throws Error if the folder can be neither made nor written to, so that a dialog can stay open.
void checkFolder(const Path& folder);

/// Runs the batch that `make` gives, in the background, and says how it went.
void startBatch(const Workspace& workspace, const QString& label,
                const std::function<Batch(const std::stop_token&)>& make);

/// Shows how work on many photos has ended, with a line for each that had trouble. Trouble stays on the
/// screen when another photo opens, and keeps the window from closing by itself.
void reportOnMany(const Workspace& workspace, const QString& summary, const QStringList& troubles,
                  std::vector<Answer> answers = {});

}  // namespace edgewise
