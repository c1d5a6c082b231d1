#pragma once

#include "ui/canvas/canvas.h"
#include "ui/window/form_dialog.h"

namespace edgewise {

class PreferencesDialog : public FormDialog {
    Q_OBJECT

public:
    PreferencesDialog(QWidget* parent, Canvas& canvas);

private:
    void submit() override;

    Canvas& canvas_;
    QLineEdit* monitor_;
};

}  // namespace edgewise
