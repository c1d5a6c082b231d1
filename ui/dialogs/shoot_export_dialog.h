#pragma once

#include "ui/dialogs/export_form.h"
#include "ui/dialogs/form_dialog.h"
#include "ui/dialogs/photo_choice.h"
#include "ui/workspace/workspace.h"

namespace edgewise {

/// Exports photos in the background, each with its own saved edits.
class ShootExportDialog : public FormDialog {
    Q_OBJECT

public:
    /// The dialog takes ownership of `photos`.
    ShootExportDialog(const Workspace& workspace, PhotoChoice* photos);

private:
    void submit() override;
    void showExample();

    Workspace workspace_;
    PhotoChoice* photos_;
    QLineEdit *folder_, *pattern_;
    QLabel* example_;
    ExportForm* choices_;
    QCheckBox* replace_;
};

}  // namespace edgewise
