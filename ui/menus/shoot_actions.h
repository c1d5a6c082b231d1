#pragma once

#include "core/storage/sync.h"
#include "ui/menus/file_actions.h"

namespace edgewise {

/// The Photos menu and the filmstrip: going through a shoot, rating it, syncing and exporting.
class ShootActions : public QObject {
    Q_OBJECT

public:
    ShootActions(const Workspace& workspace, Shoot& shoot, FileActions& files, QMenu& menu);

    /// The filmstrip with its buttons. It shows itself while there are photos.
    QWidget* makeStrip();

private:
    using PhotoChange = std::function<void(std::size_t index, const std::stop_token&)>;

    /// Adds a menu item that is enabled while the shoot has photos.
    QAction* addAction(QMenu& menu, const QString& text, const QKeySequence& keys,
                       const std::function<void()>& run);
    void goTo(int row);
    void goBy(int rows);
    void chooseRated(int fewestStars);
    void rate(int stars);
    void askToSync();
    void sync(const Edits& edits, const std::vector<Path>& photos, OwnSteps own);
    /// Calls `change` with each photo's index on another thread, after that photo's earlier changes.
    /// `summary` words the final message from the number of successes; without it, only errors are reported.
    void changePhotos(const QString& label, const std::function<QString(int)>& summary,
                      const std::vector<Path>& photos, const PhotoChange& change);

    Workspace workspace_;
    Session& session_;
    Shoot& shoot_;
    FileActions& files_;
    QAction *sync_, *export_, *showStrip_;
    Mailbox mailbox_;
};

}  // namespace edgewise
