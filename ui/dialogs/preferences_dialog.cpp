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
    model_ = addPathRow(tr("Model folder"), chosenModelFolder(), [this] {
        chooseFolder(this, tr("Model folder"), [this](const QString& folder) { model_->setText(folder); });
    });
    model_->setPlaceholderText(tr("Edgewise's data folder"));
    form().addRow(QString(),
                  plainLabel(tr("Where the selection model's file, model.safetensors, is kept."), "quiet"));
}

void PreferencesDialog::submit() {
    if (const QFileInfo folder(model_->text());
        !model_->text().isEmpty() && !(folder.isAbsolute() && folder.isDir()))
        throw Error(tr("%1 is not a folder").arg(model_->text()).toStdString());
    for (Canvas* canvas : canvases_) canvas->setMonitorProfile(loadMonitorProfile(monitor_->text()));
    setMonitorProfileFile(monitor_->text());
    setModelFolder(model_->text());
    finish();
}

}  // namespace edgewise
