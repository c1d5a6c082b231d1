#include "ui/dialogs/shoot_export_dialog.h"

#include <QCheckBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QStandardPaths>

#include "ui/base/listing.h"
#include "ui/base/qt_text.h"
#include "ui/dialogs/batch_task.h"
#include "ui/panels/widgets.h"

namespace edgewise {
namespace {

/// The settings key for the last export's source folder and destination folder.
constexpr const char* kLastFoldersKey = "shoot/fromAndTo";

QString suggestedFolder(const Path& photo) {
    const Path shoot = photo.parent_path();
    const QStringList last = QSettings().value(kLastFoldersKey).toStringList();
    if (last.value(0) == fromPath(shoot)) return last.value(1);
    return fromPath(isWritableFolder(shoot)
                        ? shoot / toPath(ShootExportDialog::tr("edited"))
                        : toPath(QStandardPaths::writableLocation(QStandardPaths::PicturesLocation)) /
                              shoot.filename());
}

}  // namespace

ShootExportDialog::ShootExportDialog(const Workspace& workspace, PhotoChoice* photos)
    : FormDialog(&workspace.window, tr("Export photos"), tr("Export")),
      workspace_(workspace),
      photos_(photos),
      pattern_(new QLineEdit(toQt(kOwnName))),
      example_(plainLabel({}, "quiet")),
      replace_(new QCheckBox(tr("Replace earlier results (never the photos themselves)"))) {
    form().addRow(tr("P&hotos"), photos_);
    folder_ = addPathRow(tr("Write to"), suggestedFolder(photos_->photos().front()), [this] {
        chooseFolder(this, tr("Choose a folder"),
                     [this](const QString& folder) { folder_->setText(folder); });
    });
    pattern_->setAccessibleName(tr("Names"));
    form().addRow(tr("&Names"), pattern_);
    example_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    form().addRow(QString(), example_);
    choices_ = new ExportForm(form(), "shoot", pattern_);
    form().addRow(tr("Existing files"), replace_);
    connect(choices_, &ExportForm::changed, this, &ShootExportDialog::showExample);
    connect(photos_, &QComboBox::activated, this, &ShootExportDialog::showExample);
    showExample();
}

void ShootExportDialog::showExample() {
    QString first;
    try {
        const std::string pattern = toPath(pattern_->text());
        checkPattern(pattern);
        first = tr("The first is %1.%2, with a number if that is taken.")
                    .arg(fromPath(nameFor(pattern, photos_->photos().front(), 0, photos_->photos().size())),
                         toQt(choices_->format().extensions.front()));
    } catch (const Error& failure) {
        first = tr("That will not do: %1.").arg(toQt(failure.what()));
    }
    example_->setText(tr("Any text, with {name}, {number}, {date} or {rating}.") + "\n" + first);
}

void ShootExportDialog::submit() {
    if (folder_->text().isEmpty()) throw Error(tr("Choose a folder to write to.").toStdString());
    const std::vector<Path>& photos = photos_->photos();
    const Session& session = workspace_.session;
    if (session.hasUnsavedWork() && std::ranges::count(photos, session.origin().file) > 0) {
        throw Error(tr("The edits of “%1” are not being kept, so it would be exported without them. Leave it "
                       "out, and use File > Export for it.")
                        .arg(session.name())
                        .toStdString());
    }
    Batch batch{.inputs = photos,
                .folder = typedPath(folder_->text(), photos.front().parent_path()),
                .format = &choices_->format(),
                .options = choices_->options(),
                .pattern = toPath(pattern_->text())};
    checkPattern(batch.pattern);
    batch.options.existing = replace_->isChecked() ? Existing::Replace : Existing::Keep;
    checkFolder(batch.folder);
    choices_->saveSettings();
    QSettings().setValue(kLastFoldersKey,
                         QStringList{fromPath(photos.front().parent_path()), fromPath(batch.folder)});
    startBatch(workspace_, tr("Exporting"), [batch](const std::stop_token&) { return batch; });
    finish();
}

}  // namespace edgewise
