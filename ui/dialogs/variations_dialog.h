#pragma once

#include <QDialog>

#include "ui/canvas/canvas.h"
#include "ui/threads/tasks.h"

namespace edgewise {

/// Shows the busiest part of the view at several values of the Detail step's p and radius, like figure 5 of
/// the sparse norm filter's paper. A click on one applies its values.
class VariationsDialog : public QDialog {
    Q_OBJECT

public:
    VariationsDialog(QWidget* parent, Session& session, const Step& detail, const Canvas& canvas);

private:
    Mailbox mailbox_;
    Tasks tasks_;
};

}  // namespace edgewise
