#pragma once

#include <QMainWindow>
#include <QMenu>
#include <QStatusBar>

#include "ui/session/autosave.h"
#include "ui/session/session.h"
#include "ui/threads/tasks.h"
#include "ui/workspace/notice_bar.h"

namespace edgewise {

/// What the window lends to the groups of actions that it is made of.
struct Workspace {
    QMainWindow& window;
    Session& session;
    Tasks& tasks;
    Autosave& autosave;
    NoticeBar& notices;

    /// A passing word in the status bar.
    void tell(const QString& text) const { window.statusBar()->showMessage(text, 6000); }

    /// A menu item that is available only while `available` holds; by default, while a photo is open.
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
