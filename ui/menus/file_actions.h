#pragma once

#include "ui/menus/samples.h"
#include "ui/session/recovery_copy.h"
#include "ui/shoot/shoot.h"
#include "ui/workspace/workspace.h"

namespace edgewise {

/// The File menu: every way in which a document arrives, is kept, or leaves.
class FileActions : public QObject {
    Q_OBJECT

public:
    FileActions(const Workspace& workspace, Shoot& shoot, QMenu& menu);

    void chooseAndOpen();
    void chooseFolderAndOpen();
    /// A project, a folder, or a photo with the others of its folder.
    void open(const QString& file) { openAll({file}); }
    /// Several photos or folders are a shoot of their own.
    void openAll(const QStringList& files);
    void openFromShoot(const Path& photo);
    /// Reads the photos, asks for their times, and opens the merged picture.
    void merge(const QStringList& files);
    void openSample(const Sample& sample);
    void saveTo(const QString& file, const std::function<void()>& then = {});
    QAction* exportAction() const { return export_; }

    /// Calls `then` once the open work is saved or the user has let it go.
    void whenSafeToLeave(const std::function<void()>& then);
    /// The user has let the work go, and the window is closing.
    void forgetWork() { recovery_.discard(); }
    /// Opens `files`, if there are any, and offers back what a crashed editor left.
    void start(const QStringList& files);

Q_SIGNALS:
    void besideRequested(const QString& file);

private:
    void offerRecovery(std::vector<Path> orphans);
    struct Arrival {
        Document document;
        Session::Origin origin;
        bool saved = true;
        std::optional<ReadAhead::Ready> photo;  ///< Set if its edits are to be kept with it.
        std::vector<Path> shoot;                ///< Empty if the photo is of the present one.
        int writesSeen = 0;  ///< How many ratings and syncs had been ordered for the photo when it was read.
    };
    Arrival load(const Path& file, const std::stop_token& stop);
    void replaceDocument(const std::function<Arrival(const std::stop_token&)>& load,
                         const std::function<void()>& then = {}, const QString& title = tr("Opening"));
    void save(const std::function<void()>& then = {});
    void saveAs(const std::function<void()>& then = {});

    void exportSelection();
    void fillRecent(QMenu& menu);
    QString suggestedStem() const;

    Workspace workspace_;
    Session& session_;
    Shoot& shoot_;
    RecoveryCopy recovery_;
    QAction* export_;
};

}  // namespace edgewise
