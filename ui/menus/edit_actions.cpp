#include "ui/menus/edit_actions.h"

#include <QBuffer>
#include <QClipboard>
#include <QGuiApplication>
#include <QMimeData>
#include <QTemporaryDir>
#include <QUrl>

#include "core/document/registry.h"
#include "core/output/export.h"
#include "core/render/selection_pictures.h"
#include "ui/base/qt_text.h"
#include "ui/dialogs/preferences_dialog.h"

namespace edgewise {
namespace {

/// The clipboard format that marks a copied selection. Its data is the id of the process that copied it.
constexpr const char* kRegionType = "application/x-edgewise-region";

bool isFromThisProcess(const QMimeData* data) {
    return data && data->data(kRegionType).toLongLong() == QCoreApplication::applicationPid();
}

/// Marks the clipboard as holding this process's selection, with a picture for other programs unless `png` is
/// empty.
void offerOnClipboard(const QByteArray& png) {
    auto* data = new QMimeData;
    data->setData(kRegionType, QByteArray::number(QCoreApplication::applicationPid()));
    if (!png.isEmpty()) data->setData("image/png", png);
    QGuiApplication::clipboard()->setMimeData(data);
}

Document allOf(const SharedAsset& picture) {
    return {.source = picture, .selection = selectEverything()};
}

}  // namespace

EditActions::EditActions(const Workspace& workspace, Parts parts, QMenu& menu)
    : workspace_(workspace), parts_(parts) {
    QAction* undo = workspace.addAction(menu, tr("&Undo"), QKeySequence::Undo, [this] {
        if (!parts_.tools.objects().dropPicks()) undoTarget(false).undo();
    });
    QAction* redo = workspace.addAction(menu, tr("&Redo"), {}, [this] { undoTarget(true).redo(); });
    redo->setShortcuts({Qt::CTRL | Qt::SHIFT | Qt::Key_Z, Qt::CTRL | Qt::Key_Y});
    connect(&menu, &QMenu::aboutToShow, this, [=, this] {
        undo->setText(tr("&Undo %1").arg(asMenuText(undoTarget(false).history().undoText())));
        redo->setText(tr("&Redo %1").arg(asMenuText(undoTarget(true).history().redoText())));
    });
    menu.addSeparator();
    workspace.addAction(menu, tr("&Copy"), QKeySequence::Copy, [this] { copy(); });
    workspace.addAction(menu, tr("&Paste"), QKeySequence::Paste, [this] { paste(); });
    menu.addSeparator();
    Selector& selector = parts.tools.selector();
    // Wraps a command so that it first activates the Select tool.
    const auto withSelectTool = [this, &selector](void (Selector::*command)()) {
        return [=, this, &selector] {
            parts_.tools.select(selector.settings().target);
            (selector.*command)();
        };
    };
    workspace.addAction(menu, tr("Select &all"), QKeySequence::SelectAll,
                        withSelectTool(&Selector::selectAll));
    workspace.addAction(menu, tr("&Deselect"), Qt::CTRL | Qt::Key_D, [&selector] { selector.clear(); });
    workspace.addAction(menu, tr("&Invert selection"), Qt::CTRL | Qt::Key_I,
                        withSelectTool(&Selector::invert));
    menu.addSeparator();
    menu.addAction(tr("Pre&ferences…"), this, [this] {
        auto* dialog = new PreferencesDialog(&workspace_.window, {&parts_.canvas, &parts_.source.canvas()});
        connect(dialog, &QDialog::accepted, &parts_.tools.objects(), &ObjectPicker::refresh);
        dialog->open();
    });
}

Session& EditActions::undoTarget(bool redoing) const {
    Session& second = parts_.source.session();
    const bool hasSome = redoing ? second.history().canRedo() : second.history().canUndo();
    return parts_.source.canvas().hasFocus() && hasSome ? second : workspace_.session;
}

void EditActions::copy() {
    const Document document = parts_.tools.selector().focus().document();
    if (document.selection.empty()) return parts_.steps.copySteps();
    copied_ = document.scene();
    copied_->selection = document.selection;
    offerOnClipboard({});
    workspace_.showStatus(tr("Selection copied."));
    // Other programs get a picture, as soon as there is one.
    workspace_.tasks.start(tr("Copying"), Tasks::Kind::Auxiliary,
                           [=, this](const std::stop_token& stop, const Progress& progress) {
                               const QTemporaryDir folder;
                               const Path file = toPath(folder.filePath("selection.png"));
                               exportDocument(trimmedCutOut(document, stop), file,
                                              {.depth = 8,
                                               .profile = Profile::srgb(),
                                               .metadata = MetadataPolicy::None,
                                               .progress = progress,
                                               .stop = stop});
                               return [this, selection = document.selection.hash(),
                                       png = QByteArray::fromStdString(readFile(file))] {
                                   if (isFromThisProcess(QGuiApplication::clipboard()->mimeData()) &&
                                       copied_->selection.hash() == selection)
                                       offerOnClipboard(png);
                               };
                           });
}

void EditActions::paste() {
    const Paster paster = parts_.tools.paster();
    const QMimeData* data = QGuiApplication::clipboard()->mimeData();
    // What was selected among pasted things is not in the photo's file, so another photo gets the picture.
    if (copied_ && isFromThisProcess(data) &&
        (copied_->steps.empty() || copied_->source->hash == workspace_.session.source()->hash)) {
        paster.paste([copied = *copied_](const std::stop_token&) { return copied; });
    } else if (data && data->hasUrls() && data->urls().value(0).isLocalFile()) {
        paster.paste([file = toPath(fromUrl(data->urls().front()))](const std::stop_token& stop) {
            return allOf(readAsset(file, decodePicture, stop));
        });
    } else if (data && (data->hasFormat("image/png") || data->hasImage())) {
        const QByteArray given = data->data("image/png");
        paster.paste([given, image = given.isEmpty() ? data->imageData().value<QImage>()
                                                     : QImage()](const std::stop_token& stop) {
            QByteArray png = given;
            QBuffer buffer(&png);
            if (png.isEmpty()) image.save(&buffer, "PNG");
            return allOf(makeAsset("clipboard.png", png.toStdString(), decodePicture, stop));
        });
    } else {
        parts_.steps.pasteSteps();
    }
}

void EditActions::openBeside(const QString& file) {
    workspace_.tasks.start(tr("Opening"), Tasks::Kind::Read,
                           [=, this](const std::stop_token& stop, const Progress&) {
                               return [=, this, photo = readAsset(toPath(file), decodePicture, stop)] {
                                   parts_.source.showPhoto(photo, file);
                               };
                           });
}

}  // namespace edgewise
