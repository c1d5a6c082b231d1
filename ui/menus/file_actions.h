#pragma once

#include "ui/menus/samples.h"
#include "ui/session/recovery_copy.h"
#include "ui/shoot/shoot.h"
#include "ui/workspace/workspace.h"

namespace edgewise {

struct Bracket;

/// The File menu: opening, merging, saving, exporting, closing and recovering documents.
class FileActions : public QObject {
    Q_OBJECT

public:
    FileActions(const Workspace& workspace, Shoot& shoot, QMenu& menu);

    void chooseAndOpen();
    void chooseFolderAndOpen();
    /// Opens a project, a folder, or a photo with the others of its folder as the shoot.
    void open(const QString& file) { openAll({file}); }
    /// Like `open`, but several photos or folders make a shoot of just those.
    void openAll(const QStringList& files);
    /// Opens a photo without the rest of its folder. If it `isToBeReplaced` by the result, it has no sidecar,
    /// whose edits would then be applied twice.
    void openAlone(const Path& file, bool isToBeReplaced, const std::function<void()>& then);
    void openFromShoot(const Path& photo, const std::function<void()>& then = {});
    /// Reads a bracket's photos, asks for their exposure times, and opens the merged picture. That is written
    /// beside them and joins the shoot, unless their folder is read-only.
    void merge(const QStringList& files);
    void openSample(const Sample& sample);
    /// Saves a project in the background. After a success, `then` is passed to `whenSafeToLeave`.
    void saveTo(const QString& file, const std::function<void()>& then = {});
    QAction* exportAction() const { return export_; }

    /// Calls `then` once the open work is saved or the user has chosen to discard it. If the user cancels, it
    /// is never called.
    void whenSafeToLeave(const std::function<void()>& then);
    /// Called as the window closes, when any unsaved work is work that the user has chosen to discard.
    void discardRecoveryCopy() { recovery_.discard(); }
    /// Opens `files`, if there are any, and offers to recover what a crashed editor left.
    void start(const QStringList& files);

Q_SIGNALS:
    /// The user has chosen a file to open as the second photo.
    void secondPhotoRequested(const QString& file);

private:
    void offerRecovery(std::vector<Path> orphans);
    /// A document that has been read in the background, and is about to replace the open one.
    struct LoadedDocument {
        Document document;
        Session::Origin origin;
        bool saved = true;
        /// Set for a photo whose edits are to be saved in its sidecar.
        std::optional<ReadAhead::LoadedPhoto> photo;
        /// The photos of the new shoot. It is empty if `photo` belongs to the present shoot.
        std::vector<Path> shoot;
        Path folder;  ///< Set if the new shoot is all of one folder.
        /// How many ratings and syncs had been queued for the photo when it was read.
        int writesSeen = 0;
    };
    /// Reads a photo or a project, on a worker thread.
    LoadedDocument load(const Path& file, const std::stop_token& stop);
    /// Runs `load` in the background, asks about unsaved work, opens the result, and calls `then`.
    void replaceDocument(const std::function<LoadedDocument(const std::stop_token&)>& load,
                         const std::function<void()>& then = {}, const QString& title = tr("Opening"));
    void save(const std::function<void()>& then = {});
    void saveAs(const std::function<void()>& then = {});

    void openMerged(const Bracket& bracket, const Path& folder);
    void exportSelection();
    void fillRecent(QMenu& menu);
    /// The folder and name, without an extension, that save dialogs start from.
    QString suggestedStem() const;

    Workspace workspace_;
    Session& session_;
    Shoot& shoot_;
    RecoveryCopy recovery_;
    QAction* export_;
};

}  // namespace edgewise
