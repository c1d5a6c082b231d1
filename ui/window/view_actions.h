#pragma once

#include "ui/canvas/canvas.h"
#include "ui/window/workspace.h"

namespace edgewise {

/// The View menu, and the keys that act while they are held: space pans, backslash shows the original.
class ViewActions : public QObject {
    Q_OBJECT

public:
    ViewActions(const Workspace& workspace, Canvas& canvas, Canvas& second, QMenu& menu);

    QAction* splitAction() const { return split_; }
    QAction* clippingAction() const { return clipping_; }

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    QWidget& window_;
    Canvas &canvas_, &second_;
    QAction *split_, *clipping_;
};

}  // namespace edgewise
