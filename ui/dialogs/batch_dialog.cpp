#include "ui/dialogs/batch_dialog.h"

#include <QCheckBox>
#include <QComboBox>
#include <QDir>
#include <QFormLayout>
#include <QLineEdit>
#include <QListWidget>
#include <QPushButton>

#include "core/document/transfer.h"
#include "core/storage/project.h"
#include "ui/base/listing.h"
#include "ui/base/qt_text.h"
#include "ui/dialogs/batch_task.h"
#include "ui/panels/widgets.h"

namespace edgewise {

BatchDialog::BatchDialog(const Workspace& workspace)
    : FormDialog(&workspace.window, tr("Apply to many photos"), tr("Apply")),
      workspace_(workspace),
      steps_(new QComboBox),
      photoSpecific_(new QCheckBox(tr("Spots, strokes, painted masks and the crop too"))),
      photos_(new QListWidget),
      replace_(new QCheckBox(tr("Replace earlier results (never the photos themselves)"))) {
    addStepsRow();
    addPhotosRow();
    folder_ = addPathRow(tr("Write to"), {}, [this] {
        chooseFolder(this, tr("Choose a folder"),
                     [this](const QString& folder) { folder_->setText(folder); });
    });
    choices_ = new ExportForm(form(), "batch");
    form().addRow(tr("Existing files"), replace_);
}

void BatchDialog::addStepsRow() {
    if (workspace_.session.isOpen()) steps_->addItem(tr("Those of the open photo"), "");
    steps_->addItem(tr("From a recipe or project…"));
    steps_->setPlaceholderText(tr("Choose a recipe"));
    if (!workspace_.session.isOpen()) steps_->setCurrentIndex(-1);
    connect(steps_, &QComboBox::activated, this, [this] {
        if (steps_->currentData().isValid()) return;
        steps_->setCurrentIndex(steps_->count() > 1 ? 0 : -1);
        chooseFile(this, tr("Recipe"), tr("Recipes and projects (*.json *.edgewise)"),
                   [this](const QString& file) {
                       steps_->insertItem(0, QFileInfo(file).fileName(), file);
                       steps_->setCurrentIndex(0);
                   });
    });
    form().addRow(tr("&Steps"), steps_);
    photoSpecific_->setToolTip(
        asToolTip(tr("They were made for one photo, and would land in the same places on all.")));
    form().addRow(QString(), photoSpecific_);
}

void BatchDialog::addPhotosRow() {
    photos_->setAccessibleName(tr("Photos"));
    photos_->setSelectionMode(QAbstractItemView::ExtendedSelection);
    auto* buttons = new QVBoxLayout;
    buttons->setSpacing(6);
    const auto addButton = [&](const QString& text, const std::function<void()>& run) {
        auto* button = new QPushButton(text);
        button->setAutoDefault(false);
        connect(button, &QPushButton::clicked, this, run);
        buttons->addWidget(button);
    };
    addButton(tr("Add photos…"), [this] {
        chooseFiles(this, tr("Add photos"), [this](const QStringList& files) { addPhotos(files); });
    });
    addButton(tr("Add a folder…"), [this] {
        chooseFolder(this, tr("Choose a folder"),
                     [this](const QString& folder) { addPhotos(picturesIn(folder)); });
    });
    addButton(tr("Remove"), [this] { qDeleteAll(photos_->selectedItems()); });
    buttons->addStretch();
    auto* row = new QHBoxLayout;
    row->setSpacing(6);
    row->addWidget(photos_, 1);
    row->addLayout(buttons);
    form().addRow(tr("Photos"), row);
}

void BatchDialog::addPhotos(const QStringList& files) {
    QSet<QString> listed;
    for (int i = 0; i < photos_->count(); ++i) listed << photos_->item(i)->data(Qt::UserRole).toString();
    for (const QString& file : files) {
        if (listed.contains(file)) continue;
        listed << file;
        (new QListWidgetItem(QFileInfo(file).fileName(), photos_))->setData(Qt::UserRole, file);
    }
    if (folder_->text().isEmpty() && !files.isEmpty())
        folder_->setText(fromPath(toPath(files.front()).replace_filename(toPath(tr("edited")))));
}

void BatchDialog::submit() {
    if (steps_->currentIndex() < 0) throw Error(tr("Choose a recipe.").toStdString());
    if (photos_->count() == 0) throw Error(tr("Add some photos.").toStdString());
    if (folder_->text().isEmpty()) throw Error(tr("Choose a folder to write to.").toStdString());
    Batch batch{.folder = typedPath(folder_->text(),
                                    toPath(photos_->item(0)->data(Qt::UserRole).toString()).parent_path()),
                .format = &choices_->format(),
                .options = choices_->options()};
    batch.options.existing = replace_->isChecked() ? Existing::Replace : Existing::Keep;
    for (int i = 0; i < photos_->count(); ++i)
        batch.inputs.push_back(toPath(photos_->item(i)->data(Qt::UserRole).toString()));
    checkFolder(batch.folder);
    choices_->saveSettings();

    const Path recipe = toPath(steps_->currentData().toString());
    if (recipe.empty()) batch.edits = transferable(editsOf(workspace_.session.document()));
    startBatch(workspace_, tr("Applying steps"),
               [=, includesPhotoSpecific = photoSpecific_->isChecked()](const std::stop_token& stop) {
                   Batch ready = batch;
                   Edits& edits = ready.edits ? *ready.edits : ready.edits.emplace(readRecipe(recipe, stop));
                   if (!includesPhotoSpecific) std::erase_if(edits.steps, isPhotoSpecific);
                   return ready;
               });
    finish();
}

}  // namespace edgewise
