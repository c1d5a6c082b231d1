#pragma once

#include "ui/canvas/canvas.h"
#include "ui/dialogs/form_dialog.h"

namespace edgewise {

class PreferencesDialog : public FormDialog {
    Q_OBJECT

public:
    PreferencesDialog(QWidget* parent, std::vector<Canvas*> canvases);

private:
    void submit() override;

    std::vector<Canvas*> canvases_;
    QLineEdit* monitor_;
};

}  // namespace edgewise
