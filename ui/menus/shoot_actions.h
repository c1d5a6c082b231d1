#pragma once

#include "core/storage/sync.h"
#include "ui/menus/culling.h"
#include "ui/workspace/source_pane.h"

namespace edgewise {

/// The Photos menu and the filmstrip: going through a shoot, comparing, syncing and exporting.
class ShootActions : public QObject {
    Q_OBJECT

public:
    ShootActions(const Workspace& workspace, Shoot& shoot, FileActions& files, SourcePane& second,
                 QMenu& menu);

    /// The filmstrip with its buttons. It shows itself while there are photos.
    QWidget* makeStrip();
    void goBy(int rows);
    /// The bar of the Hand tool.
    QWidget* makeBar();
    /// While it is checked, the filmstrip is a grid that wants all of the room.
    QAction* gridAction() const { return grid_; }
    QAction* rejectAction() const { return culling_->rejectAction(); }

private:
    /// Adds a menu item that is enabled while the shoot has photos.
    QAction* addAction(QMenu& menu, const QString& text, const QKeySequence& keys,
                       const std::function<void()>& run);
    void goTo(int row);

    void compare();
    /// Puts the open photo into the second pane, and opens that of `row`, if it is not -1.
    void compareWithOpen(int row);
    void askToExport();
    void askToSync();
    void sync(const Edits& edits, const std::vector<Path>& photos, OwnSteps own);

    Workspace workspace_;
    Session& session_;
    Shoot& shoot_;
    FileActions& files_;
    SourcePane& second_;
    QMenu& menu_;
    PhotoChanger changer_;
    std::unique_ptr<Culling> culling_;
    QAction *sync_, *export_, *grid_, *compare_, *showStrip_;
};

}  // namespace edgewise
