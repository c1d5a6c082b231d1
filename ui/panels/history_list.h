#pragma once

#include <QListWidget>

#include "ui/session/session.h"

namespace edgewise {

/// Every edit since the photo was opened. Choosing one goes back, or forward, to just after it.
class HistoryList : public QListWidget {
    Q_OBJECT

public:
    explicit HistoryList(Session& session);

protected:
    void showEvent(QShowEvent* event) override;

private:
    void follow();

    Session& session_;
    /// True while the list is updated from the session, when its signals are not the user's doing.
    bool updating_ = false;
};

}  // namespace edgewise
