#pragma once

#include "ui/dialogs/export_form.h"
#include "ui/dialogs/form_dialog.h"
#include "ui/workspace/workspace.h"

namespace edgewise {

/// Asks for a file name and export options, then exports the open photo in the background.
class ExportDialog : public FormDialog {
    Q_OBJECT

public:
    /// `stem` is the suggested path without its extension, and `size` that of the result. The folder of
    /// `stem` is made if it is used.
    ExportDialog(const Workspace& workspace, const QString& stem, Size size);

private:
    void submit() override;
    void start(const Path& file, const ExportOptions& options);
    QString describeSize() const;
    /// Sets the format from the file name's extension.
    void followPath();
    /// Sets the file name's extension from the format.
    void followForm();

    Workspace workspace_;
    /// The folder for a name that is typed without one.
    QString folder_;
    Size size_;
    QLineEdit* path_;
    ExportForm* choices_;
};

}  // namespace edgewise
