#pragma once

#include <QDialog>

#include "ui/canvas/canvas.h"
#include "ui/session/tasks.h"

namespace edgewise {

/// The middle of the view at several values of p and radius, like the paper's figure 5. A click takes one.
class VariationsDialog : public QDialog {
    Q_OBJECT

public:
    /// The current step must be a Detail step.
    VariationsDialog(QWidget* parent, Session& session, const Canvas& canvas);

private:
    Tasks tasks_;
};

}  // namespace edgewise
