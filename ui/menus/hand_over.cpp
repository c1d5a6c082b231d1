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
    const auto enable = [this] {
        action_->setEnabled(workspace_.session.isOpen() && workspace_.tasks.label() != tr("Finishing"));
    };
    connect(&workspace.session, &Session::changed, this, enable);
    connect(&workspace.tasks, &Tasks::changed, this, enable);
    connect(action_, &QAction::triggered, this, &HandOver::write);
    enable();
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
