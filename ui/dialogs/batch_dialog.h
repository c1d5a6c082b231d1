#pragma once

#include "ui/dialogs/export_form.h"
#include "ui/dialogs/form_dialog.h"
#include "ui/workspace/workspace.h"

class QListWidget;

class QCheckBox;

namespace edgewise {

/// Applies the open photo's steps, or a recipe's, to many photos in the background.
class BatchDialog : public FormDialog {
    Q_OBJECT

public:
    explicit BatchDialog(const Workspace& workspace);
    void addPhotos(const QStringList& files);

private:
    void submit() override;
    void addStepsRow();
    void addPhotosRow();

    Workspace workspace_;
    QComboBox* steps_;
    /// Whether to apply the steps that were made for one photo too; see `isPhotoSpecific`.
    QCheckBox* photoSpecific_;
    QListWidget* photos_;
    QLineEdit* folder_;
    ExportForm* choices_;
    QCheckBox* replace_;
};

}  // namespace edgewise
