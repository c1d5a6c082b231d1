#include "ui/dialogs/export_dialog.h"

#include <QDir>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>

#include "ui/base/listing.h"
#include "ui/base/qt_text.h"
#include "ui/dialogs/replacing.h"
#include "ui/panels/widgets.h"

namespace edgewise {
namespace {

/// The settings key of the last export's folder. It is empty if that was the suggested one.
constexpr const char* kExportFolderKey = "export/folder";

QString inLastFolder(const QString& stem) {
    const QString folder = QSettings().value(kExportFolderKey).toString();
    return isFolder(folder) ? QDir(folder).filePath(QFileInfo(stem).fileName()) : stem;
}

}  // namespace

ExportDialog::ExportDialog(const Workspace& workspace, const QString& stem, Size size)
    : FormDialog(&workspace.window, tr("Export"), tr("Export")),
      workspace_(workspace),
      folder_(QFileInfo(stem).path()),
      size_(size) {
    path_ = addPathRow(tr("File"), inLastFolder(stem), [this] {
        // The suggested folder may not have been made yet.
        Path start = toPath(path_->text());
        if (!isFolder(fromPath(start.parent_path())))
            start = start.parent_path().parent_path() / start.filename();
        // The question about replacing comes when the export starts.
        chooseNewFile(
            this, tr("Export to"), {}, fromPath(start),
            [this](const QString& file) {
                path_->setText(file);
                followPath();
            },
            false);
    });
    choices_ = new ExportForm(form(), "export");
    const bool transparent = workspace.session.document().mayHaveAlpha();
    QLabel* summary = plainLabel({}, "quiet");
    summary->setWordWrap(true);
    form().addRow(QString(), summary);
    const auto summarise = [=, this] {
        const bool flattened = transparent && choices_->format().kind == FileFormat::Kind::Jpeg;
        summary->setText(describeSize() + (flattened ? tr(" Transparent parts become white.") : ""));
        followForm();
    };
    connect(choices_, &ExportForm::changed, this, summarise);
    connect(path_, &QLineEdit::textEdited, this, &ExportDialog::followPath);
    summarise();
}

QString ExportDialog::describeSize() const {
    ExportSize out;
    try {
        out = choices_->sizeOf(size_);
    } catch (const Error& failure) {
        return tr("That will not do: %1.").arg(toQt(failure.what()));
    }
    QString text = tr("%1 × %2 pixels").arg(out.pixels.width).arg(out.pixels.height);
    if (out.pixels != size_) text += tr(", reduced from %1 × %2").arg(size_.width).arg(size_.height);
    if (out.ppi == 0) return text + ".";
    const double centimetres = kMillimetresPerInch / 10 / out.ppi;
    return text + tr(": %L1 × %L2 cm at %3 ppi.")
                      .arg(out.pixels.width * centimetres, 0, 'f', 1)
                      .arg(out.pixels.height * centimetres, 0, 'f', 1)
                      .arg(qRound(out.ppi));
}

void ExportDialog::followPath() {
    if (const FileFormat* named = findFormat(QFileInfo(path_->text()).suffix().toStdString()))
        choices_->setFormat(*named);
}

void ExportDialog::followForm() {
    const QString suffix = QFileInfo(path_->text()).suffix();
    const FileFormat* named = findFormat(suffix.toStdString());
    if (named == &choices_->format()) return;
    path_->setText(path_->text().chopped(named ? suffix.size() + 1 : 0) + "." +
                   toQt(choices_->format().extensions.front()));
}

void ExportDialog::submit() {
    if (QFileInfo(path_->text()).fileName().isEmpty()) throw Error(tr("Give the file a name.").toStdString());
    followForm();
    const Path file = typedPath(path_->text(), toPath(QDir(folder_).absolutePath()));
    const ExportOptions options = choices_->options();
    if (const Path folder = file.parent_path(); QDir(fromPath(folder)) == QDir(folder_))
        namingFile(folder, [&] { return create_directory(folder); });
    checkWritable(file, Existing::Replace);
    whenSafeToWrite(this, workspace_.session, file, tr("The new picture has %1").arg(describeSize()),
                    [=, this](Existing existing) {
                        ExportOptions agreed = options;
                        agreed.existing = existing;
                        start(file, agreed);
                    });
}

void ExportDialog::start(const Path& file, const ExportOptions& options) {
    choices_->saveSettings();
    const QString folder = fromPath(file.parent_path());
    QSettings().setValue(kExportFolderKey, QDir(folder) == QDir(folder_) ? QString() : folder);
    const auto work = [=, workspace = workspace_, document = workspace_.session.document()](
                          const std::stop_token& stop, const Progress& progress) {
        ExportOptions running = options;
        running.stop = stop;
        running.progress = progress;
        exportDocument(document, file, running);
        return [=] { workspace.showStatus(tr("Exported %1").arg(fromPath(file))); };
    };
    workspace_.tasks.start(tr("Exporting"), Tasks::Kind::Write, work);
    finish();
}

}  // namespace edgewise
