#include "ui/menus/hand_over.h"

#include "ui/base/qt_text.h"

namespace edgewise {

HandOver::HandOver(const Workspace& workspace, Path file, ExportOptions options)
    : workspace_(workspace),
      file_(std::move(file)),
      options_(std::move(options)),
      action_(new QAction(tr("Done"), this)) {
    action_->setShortcut(Qt::CTRL | Qt::Key_Return);
    action_->setToolTip(asToolTip(tr("Write %1 and close (Ctrl+Enter)").arg(fromPath(file_))));
    workspace.window.addAction(action_);
    connect(&workspace.session, &Session::changed, this, &HandOver::enable);
    connect(&workspace.tasks, &Tasks::changed, this, &HandOver::enable);
    connect(action_, &QAction::triggered, this, &HandOver::write);
    enable();
}

void HandOver::photoOpened() {
    photo_ = workspace_.session.source()->hash;
    enable();
}

void HandOver::enable() {
    const Session& session = workspace_.session;
    action_->setEnabled(session.isOpen() && session.source()->hash == photo_ &&
                        workspace_.tasks.label() != tr("Finishing"));
}

void HandOver::write() {
    workspace_.session.abandon();
    const auto work = [this, file = file_, given = options_, document = workspace_.session.document()](
                          const std::stop_token& stop, const Progress& progress) {
        ExportOptions options = given;
        options.stop = stop;
        options.progress = progress;
        exportDocument(document, file, options);
        return [this, hash = document.hash()] {
            isWritten_ = true;
            options_.existing = Existing::Replace;  // The window may stay open after all.
            Q_EMIT written(hash);
        };
    };
    workspace_.tasks.start(tr("Finishing"), Tasks::Kind::Write, work);
}

}  // namespace edgewise
