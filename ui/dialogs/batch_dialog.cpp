#include "ui/dialogs/batch_dialog.h"

#include <QCheckBox>
#include <QComboBox>
#include <QFileDialog>
#include <QFormLayout>
#include <QLineEdit>
#include <QListWidget>
#include <QMessageBox>
#include <QPushButton>

#include "core/document/project.h"
#include "core/render/batch.h"
#include "ui/panels/widgets.h"
#include "ui/session/preferences.h"
#include "ui/session/qt_text.h"

namespace edgewise {
namespace {

void showReport(const Workspace& workspace, const BatchReport& report, const Path& folder) {
    const QString summary =
        BatchDialog::tr("Photos written to %1: %2.").arg(fromPath(folder)).arg(report.written);
    QStringList lines;
    for (const Error& failure : report.failures) {
        const QString cause = toQt(failure.what());
        lines << (failure.remedy() == Remedy::ReplaceExisting
                      ? BatchDialog::tr("%1; tick “Replace earlier results” to replace it").arg(cause)
                      : cause);
    }
    for (const std::string& line : report.warnings) lines << toQt(line);
    if (lines.isEmpty()) return workspace.notices.offer(summary, {});
    const QString text = summary + " " + BatchDialog::tr("Failed: %1.").arg(report.failures.size()) + "\n" +
                         lines.mid(0, 3).join('\n');
    if (lines.size() <= 3) return workspace.notices.showProblem(text);
    const auto showAll = [=] {
        auto* box = new QMessageBox(QMessageBox::NoIcon, {}, summary, QMessageBox::Close, &workspace.window);
        box->setAttribute(Qt::WA_DeleteOnClose);
        box->setTextFormat(Qt::PlainText);
        box->setDetailedText(lines.join('\n'));
        box->open();
    };
    workspace.notices.offer(text, {{BatchDialog::tr("List all"), showAll}});
}

}  // namespace

BatchDialog::BatchDialog(const Workspace& workspace)
    : FormDialog(&workspace.window, tr("Apply to many photos"), tr("Apply")),
      workspace_(workspace),
      steps_(new QComboBox),
      photos_(new QListWidget),
      replace_(new QCheckBox(tr("Replace earlier results (never the photos themselves)"))) {
    addStepsRow();
    addPhotosRow();
    folder_ = addPathRow(tr("Write to"), {}, [this] {
        chooseFolder([this](const QString& folder) { folder_->setText(folder); });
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
    addButton(tr("Add a folder…"),
              [this] { chooseFolder([this](const QString& folder) { addPhotos(picturesIn(folder)); }); });
    addButton(tr("Remove"), [this] { qDeleteAll(photos_->selectedItems()); });
    buttons->addStretch();
    auto* row = new QHBoxLayout;
    row->setSpacing(6);
    row->addWidget(photos_, 1);
    row->addLayout(buttons);
    form().addRow(tr("Photos"), row);
}

void BatchDialog::chooseFolder(const std::function<void(const QString&)>& chosen) {
    auto* dialog = new QFileDialog(this, tr("Choose a folder"), recentFolder());
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setFileMode(QFileDialog::Directory);
    connect(dialog, &QFileDialog::fileSelected, this, chosen);
    dialog->open();
}

void BatchDialog::addPhotos(const QStringList& files) {
    for (const QString& file : files) {
        if (photos_->model()
                ->match(photos_->model()->index(0, 0), Qt::UserRole, file, 1, Qt::MatchExactly)
                .isEmpty()) {
            (new QListWidgetItem(QFileInfo(file).fileName(), photos_))->setData(Qt::UserRole, file);
        }
    }
    if (folder_->text().isEmpty() && !files.isEmpty())
        folder_->setText(QFileInfo(files.front()).dir().filePath(tr("edited")));
}

void BatchDialog::submit() {
    if (steps_->currentIndex() < 0) throw Error(tr("Choose a recipe.").toStdString());
    if (photos_->count() == 0) throw Error(tr("Add some photos.").toStdString());
    if (folder_->text().isEmpty()) throw Error(tr("Choose a folder to write to.").toStdString());
    Batch batch{.steps = workspace_.session.document().steps,
                .development = workspace_.session.source().development,
                .folder = toPath(folder_->text()),
                .format = &choices_->format(),
                .options = choices_->options()};
    batch.options.existing = replace_->isChecked() ? Existing::Replace : Existing::Keep;
    for (int i = 0; i < photos_->count(); ++i)
        batch.inputs.push_back(toPath(photos_->item(i)->data(Qt::UserRole).toString()));
    choices_->remember();

    const auto work = [batch, workspace = workspace_, recipe = toPath(steps_->currentData().toString())](
                          const std::stop_token& stop, const Progress& progress) {
        Batch running = batch;
        running.options.stop = stop;
        running.options.progress = progress;
        if (!recipe.empty()) {
            running.steps = readSteps(recipe, stop);
            running.development = nullptr;
        }
        return [workspace, folder = batch.folder, report = runBatch(running)] {
            showReport(workspace, report, folder);
        };
    };
    workspace_.tasks.start(tr("Applying steps"), Tasks::Kind::Write, work);
    finish();
}

}  // namespace edgewise
