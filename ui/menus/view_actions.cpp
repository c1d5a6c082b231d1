#include "ui/menus/view_actions.h"

#include "ui/panels/widgets.h"

namespace edgewise {

ViewActions::ViewActions(const Workspace& workspace, Canvas& canvas, QMenu& menu)
    : window_(workspace.window), canvas_(canvas) {
    workspace.addAction(menu, tr("&Fit"), Qt::CTRL | Qt::Key_0, [this] { canvas_.zoomToFit(); });
    workspace.addAction(menu, tr("&100%"), Qt::CTRL | Qt::Key_1, [this] { canvas_.zoomTo(1); });
    workspace.addAction(menu, tr("Zoom &in"), {}, [this] { canvas_.zoomBy(std::sqrt(2.)); })
        ->setShortcuts({Qt::CTRL | Qt::Key_Plus, Qt::CTRL | Qt::Key_Equal});
    workspace.addAction(menu, tr("Zoom &out"), Qt::CTRL | Qt::Key_Minus,
                        [this] { canvas_.zoomBy(std::sqrt(0.5)); });
    menu.addSeparator();
    split_ = workspace.addAction(menu, tr("&Before | After"), Qt::Key_Y,
                                 [this] { canvas_.setSplit(split_->isChecked()); });
    split_->setIcon(themedIcon("split"));
    split_->setIconVisibleInMenu(false);
    split_->setToolTip(tr("Compare side by side (Y), or hold \\ for the original"));
    clipping_ = workspace.addAction(menu, tr("Mark &clipped tones"), Qt::Key_J,
                                    [this] { canvas_.setMarkClipping(clipping_->isChecked()); });
    for (QAction* action : {split_, clipping_}) action->setCheckable(true);
    menu.addAction(tr("F&ull screen"), Qt::Key_F11, this,
                   [this] { window_.setWindowState(window_.windowState() ^ Qt::WindowFullScreen); });
}

}  // namespace edgewise
