#pragma once

#include "core/output/batch.h"
#include "ui/panels/widgets.h"
#include "ui/workspace/workspace.h"

/// Runs work on many photos in the background, and reports its outcome in the notice bar.
namespace edgewise {

/// Throws Error if the folder can be neither made nor written to, so that a dialog can stay open.
void checkFolder(const Path& folder);

/// Calls `make` and runs the batch that it returns, both in the background, and then reports the outcome.
void startBatch(const Workspace& workspace, const QString& label,
                const std::function<Batch(const std::stop_token&)>& make);

/// Shows the `summary` of work on many photos, with a line for each of the `problems`. A report with problems
/// stays on the screen when another photo opens, and keeps the window from closing by itself.
void reportBatchResult(const Workspace& workspace, const QString& summary, const QStringList& problems,
                       std::vector<Answer> answers = {});

}  // namespace edgewise
