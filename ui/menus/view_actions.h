#pragma once

#include "ui/canvas/canvas.h"
#include "ui/workspace/workspace.h"

namespace edgewise {

/// The View menu.
class ViewActions : public QObject {
    Q_OBJECT

public:
    ViewActions(const Workspace& workspace, Canvas& canvas, QMenu& menu);

    QAction* splitAction() const { return split_; }
    QAction* clippingAction() const { return clipping_; }

private:
    QWidget& window_;
    Canvas& canvas_;
    QAction *split_, *clipping_;
};

}  // namespace edgewise
