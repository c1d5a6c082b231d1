#pragma once

#include <QListWidget>

#include "ui/session/session.h"

namespace edgewise {

/// The steps from first to last, below the basics and a raw file's development. Tick one to switch it on,
/// drag it to reorder, or double-click to rename it.
class StepList : public QListWidget {
    Q_OBJECT

public:
    explicit StepList(Session& session);

    void renameCurrent();
    QSize sizeHint() const override;

Q_SIGNALS:
    /// The user has made another step current.
    void stepChosen();

protected:
    void dropEvent(QDropEvent* event) override;
    bool eventFilter(QObject* watched, QEvent* event) override;
    void showEvent(QShowEvent* event) override;

private:
    void follow();

    Session& session_;
    /// True while the list is updated from the session, when its signals are not the user's doing.
    bool updating_ = false;
};

/// Whether the step can move by `places` in the list, negative for earlier. The crop must stay last.
bool canMoveStep(Document document, StepId id, int places);
/// Moves the current step as one undo step, or does nothing if it cannot go there.
void moveCurrentStep(Session& session, int places);

/// The user's name for a step, or else its type's label.
QString titleOf(const Step& step);

}  // namespace edgewise
