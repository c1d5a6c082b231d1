#pragma once

#include <QMainWindow>
#include <QMenu>
#include <QStatusBar>

#include "ui/session/autosave.h"
#include "ui/session/session.h"
#include "ui/threads/tasks.h"
#include "ui/workspace/notice_bar.h"

namespace edgewise {

/// The parts of the main window that its menus, dialogs and step editors share.
struct Workspace {
    QMainWindow& window;
    Session& session;
    Tasks& tasks;
    Autosave& autosave;
    NoticeBar& notices;

    /// Shows a message in the status bar for six seconds.
    void showStatus(const QString& text) const { window.statusBar()->showMessage(text, 6000); }

    /// Adds a menu item that is enabled only while `available` holds; by default, while a photo is open. The
    /// condition is checked whenever the session changes.
    QAction* addAction(QMenu& menu, const QString& text, const QKeySequence& keys,
                       const std::function<void()>& run, std::function<bool()> available = {}) const {
        if (!available) available = [open = &session] { return open->isOpen(); };
        QAction* action = menu.addAction(text, keys, &window, run);
        action->setEnabled(available());
        QObject::connect(&session, &Session::changed, action, [=] { action->setEnabled(available()); });
        return action;
    }
};

}  // namespace edgewise
