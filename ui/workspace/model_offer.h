#pragma once

#include "ui/tools/object_picker.h"
#include "ui/workspace/workspace.h"

namespace edgewise {

/// Offers to download the selection model when a tool wants it, and does so in the background. Unasked, it
/// offers that only once. Nothing is downloaded before the user agrees.
class ModelOffer : public QObject {
    Q_OBJECT

public:
    ModelOffer(const Workspace& workspace, ObjectPicker& picker);

private:
    void offer(bool insistent);
    /// Shows why the model cannot be used, with a button that downloads it.
    void showProblem(const QString& text, const QString& button);
    void download();

    Workspace workspace_;
    ObjectPicker& picker_;
    std::weak_ptr<void> downloading_;  ///< Expires when the download has ended, in whatever way.
};

}  // namespace edgewise
