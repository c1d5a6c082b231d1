#pragma once

#include "core/output/export.h"
#include "ui/workspace/workspace.h"

namespace edgewise {

/// The Done action of a window to which another program has handed a photo. It writes the result where that
/// program expects it.
class HandOver : public QObject {
    Q_OBJECT

public:
    HandOver(const Workspace& workspace, Path file, ExportOptions options);

    /// Says that the open photo is the one that was handed over. Done writes no other.
    void photoOpened();
    QAction* action() const { return action_; }
    bool isWritten() const { return isWritten_; }

Q_SIGNALS:
    /// The file now holds the document that has this hash.
    void written(edgewise::Hash document);

private:
    void enable();
    void write();

    Workspace workspace_;
    Path file_;
    ExportOptions options_;
    QAction* action_;
    std::optional<Hash> photo_;
    bool isWritten_ = false;
};

}  // namespace edgewise
