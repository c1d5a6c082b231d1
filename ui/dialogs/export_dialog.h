#pragma once

#include "ui/dialogs/export_form.h"
#include "ui/dialogs/form_dialog.h"
#include "ui/workspace/workspace.h"

namespace edgewise {

/// Asks where and how, then exports in the background.
class ExportDialog : public FormDialog {
    Q_OBJECT

public:
    /// `stem` is the suggested path without its extension, and `size` that of the result.
    ExportDialog(const Workspace& workspace, const QString& stem, Size size);

private:
    void submit() override;
    void start(const Path& file, const ExportOptions& options);
    QString describeSize() const;
    void followPath();
    void followForm();

    Workspace workspace_;
    QString folder_;  ///< Where a bare name goes.
    Size size_;
    QLineEdit* path_;
    ExportForm* choices_;
};

}  // namespace edgewise
