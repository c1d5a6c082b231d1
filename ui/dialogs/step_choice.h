#pragma once

#include <QTreeWidget>

#include "core/document/edits.h"
#include "ui/dialogs/form_dialog.h"

namespace edgewise {

/// Asks which of one photo's steps to apply to others, and which of their settings. Steps that are specific
/// to their photo start unticked.
class StepChoiceDialog : public FormDialog {
    Q_OBJECT

public:
    /// `effect` is a sentence that tells the user what becomes of the other photos' existing steps.
    StepChoiceDialog(QWidget* parent, const QString& title, const QString& verb, const QString& effect,
                     Edits edits);

    using FormDialog::form;

Q_SIGNALS:
    void chosen(const edgewise::Edits& edits);

private:
    void submit() override;

    Edits edits_;
    Steps rows_;
    QTreeWidget* list_;
};

}  // namespace edgewise
