#pragma once

#include <QListWidget>

#include "ui/session/session.h"

namespace edgewise {

/// The steps from first to last. Tick one to switch it on; drag it to reorder.
class StepList : public QListWidget {
    Q_OBJECT

public:
    explicit StepList(Session& session);

    QSize sizeHint() const override;

Q_SIGNALS:
    /// The user has made another step current.
    void stepChosen();

protected:
    void dropEvent(QDropEvent* event) override;

private:
    void follow();

    Session& session_;
    bool following_ = false;
};

/// One undo step. Does nothing if `to` is no place for the step.
void moveCurrentStep(Session& session, int to);

}  // namespace edgewise
