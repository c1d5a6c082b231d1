#include "ui/dialogs/preferences_dialog.h"

#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>

#include "ui/base/preferences.h"
#include "ui/panels/widgets.h"

namespace edgewise {

PreferencesDialog::PreferencesDialog(QWidget* parent, std::vector<Canvas*> canvases)
    : FormDialog(parent, tr("Preferences"), tr("Save")), canvases_(std::move(canvases)) {
    monitor_ = addPathRow(tr("Monitor profile"), monitorProfileFile(), [this] {
        chooseFile(this, tr("Monitor profile"), tr("ICC profiles (*.icc *.icm *.ICC *.ICM)"),
                   [this](const QString& file) { monitor_->setText(file); });
    });
    monitor_->setPlaceholderText("sRGB");
    form().addRow(QString(),
                  plainLabel(tr("Your monitor's ICC profile. It never changes an export."), "quiet"));
}

void PreferencesDialog::submit() {
    for (Canvas* canvas : canvases_) canvas->setMonitorProfile(loadMonitorProfile(monitor_->text()));
    setMonitorProfileFile(monitor_->text());
    finish();
}

}  // namespace edgewise
