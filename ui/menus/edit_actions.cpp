#include "ui/menus/edit_actions.h"

#include <QBuffer>
#include <QClipboard>
#include <QGuiApplication>
#include <QMimeData>
#include <QUrl>

#include "ui/dialogs/preferences_dialog.h"
#include "ui/session/qt_text.h"

namespace edgewise {
namespace {

constexpr const char* kRegionType = "application/x-edgewise-region";

}  // namespace

EditActions::EditActions(const Workspace& workspace, Parts parts, QMenu& menu)
    : workspace_(workspace), parts_(parts) {
    QAction* undo =
        workspace.addAction(menu, tr("&Undo"), QKeySequence::Undo, [this] { undoTarget(false).undo(); });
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
    const auto showing = [this, &selector](void (Selector::*command)()) {
        return [=, this, &selector] {
            parts_.tools.select(selector.settings().target);
            (selector.*command)();
        };
    };
    workspace.addAction(menu, tr("Select &all"), QKeySequence::SelectAll, showing(&Selector::selectAll));
    workspace.addAction(menu, tr("&Deselect"), Qt::CTRL | Qt::Key_D, [&selector] { selector.clear(); });
    workspace.addAction(menu, tr("&Invert selection"), Qt::CTRL | Qt::Key_I, showing(&Selector::invert));
    menu.addSeparator();
    menu.addAction(tr("Pre&ferences…"), this, [this] {
        (new PreferencesDialog(&workspace_.window, {&parts_.canvas, &parts_.source.canvas()}))->open();
    });
}

Session& EditActions::undoTarget(bool redoing) const {
    Session& beside = parts_.source.session();
    const bool hasSome = redoing ? beside.history().canRedo() : beside.history().canUndo();
    return parts_.source.canvas().hasFocus() && hasSome ? beside : workspace_.session;
}

void EditActions::copy() {
    const Document document = parts_.tools.selector().focus().document();
    if (document.selection.empty()) return parts_.steps.copySteps();
    copied_ = Document{.source = document.source, .selection = document.selection};
    auto* marker = new QMimeData;
    marker->setData(kRegionType, QByteArray::number(QCoreApplication::applicationPid()));
    QGuiApplication::clipboard()->setMimeData(marker);
    workspace_.tell(tr("Selection copied."));
}

void EditActions::paste() {
    const QMimeData* data = QGuiApplication::clipboard()->mimeData();
    if (!data) return parts_.steps.pasteSteps();
    if (copied_ && data->data(kRegionType).toLongLong() == QCoreApplication::applicationPid()) {
        parts_.source.session().open(*copied_, {});
    } else if (data->hasUrls() && data->urls().value(0).isLocalFile()) {
        openBeside(data->urls().front().toLocalFile());
    } else if (data->hasFormat("image/png") || data->hasImage()) {
        const QByteArray given = data->data("image/png");
        showBeside({}, [given, image = given.isEmpty() ? data->imageData().value<QImage>()
                                                       : QImage()](const std::stop_token& stop) {
            QByteArray png = given;
            QBuffer buffer(&png);
            if (png.isEmpty()) image.save(&buffer, "PNG");
            return makeAsset("clipboard.png", png.toStdString(), decodePicture, stop);
        });
    } else {
        parts_.steps.pasteSteps();
    }
}

void EditActions::openBeside(const QString& file) {
    showBeside(file,
               [file](const std::stop_token& stop) { return readAsset(toPath(file), decodePicture, stop); });
}

void EditActions::showBeside(const QString& file,
                             const std::function<SharedAsset(const std::stop_token&)>& load) {
    workspace_.tasks.start(tr("Opening"), Tasks::Kind::Read,
                           [=, this](const std::stop_token& stop, const Progress&) {
                               return [=, this, photo = load(stop)] { parts_.source.showPhoto(photo, file); };
                           });
}

}  // namespace edgewise
