#pragma once

#include <QDialog>

#include "ui/canvas/canvas.h"
#include "ui/threads/tasks.h"

namespace edgewise {

/// The middle of the view at several values of p and radius, like the paper's figure 5. A click takes one.
class VariationsDialog : public QDialog {
    Q_OBJECT

public:
    VariationsDialog(QWidget* parent, Session& session, const Step& detail, const Canvas& canvas);

private:
    Mailbox mailbox_;
    Tasks tasks_;
};

}  // namespace edgewise
