#pragma once

#include "ui/canvas/canvas.h"
#include "ui/dialogs/form_dialog.h"

namespace edgewise {

/// Asks for the monitor's ICC profile, which it applies to the canvases, and for the selection model's
/// folder.
class PreferencesDialog : public FormDialog {
    Q_OBJECT

public:
    PreferencesDialog(QWidget* parent, std::vector<Canvas*> canvases);

private:
    void submit() override;

    std::vector<Canvas*> canvases_;
    QLineEdit *monitor_, *model_;
};

}  // namespace edgewise
