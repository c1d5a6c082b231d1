#pragma once

#include "core/storage/saved_edits.h"
#include "ui/panels/widgets.h"
#include "ui/shoot/parked_histories.h"
#include "ui/workspace/workspace.h"

namespace edgewise {

/// A photo as it is on disk, with its saved edits.
struct SavedPhoto {
    Path path;
    std::string checksum;  ///< See `photoChecksum`.
    EditsFile file;
    Document document;
    QString problem;  ///< Why the edits in `file` are not in the document; empty if they are.
    /// Whether the problem is that the edits were made for other pixels.
    bool pixelsChanged = false;
};

/// An error's message with the photo's folder cut from every path in it.
QString withoutFolder(const Error& failure, const Path& photo);

/// Reads the saved edits of a photo that has been decoded. Any thread may call it.
SavedPhoto withSavedEdits(const Path& path, const SharedAsset& photo, const std::string& checksum,
                          const std::stop_token& stop);

/// Ties the open document to its photo's sidecar, in both directions: it gives Autosave the edits to write,
/// and loads what another window or a command has written. Where the two conflict, or the sidecar cannot be
/// used, it stops writing and asks the user; the session then counts the work as unsaved. It also parks each
/// photo's undo history while another photo is open.
class SidecarLink : public QObject, Autosave::Destination {
    Q_OBJECT

public:
    explicit SidecarLink(const Workspace& workspace);

    /// Opens the photo in the session.
    void open(const SavedPhoto& photo);
    /// The photo as it was last read or written. Null if the open document is a project or has no file.
    const SavedPhoto* saved() const { return saved_ ? &*saved_ : nullptr; }

    /// Writes any unsaved edits now, and calls `then` once that has succeeded or failed.
    void flush(const std::function<void()>& then = {}) { workspace_.autosave.flush(*this, then); }
    /// Loads the sidecar again if something else has written it. The user is told unless that `isExpected`,
    /// as it is after this window's own sync.
    void reloadIfChanged(bool isExpected);

Q_SIGNALS:
    /// The sidecar has been written or reloaded.
    void changed(const edgewise::Path& photo);

private:
    /// Runs on a worker thread, and returns the photo's new state on disk.
    using DiskWork = std::function<SavedPhoto(SavedPhoto)>;
    using OnSuccess = std::function<void(const SavedPhoto&)>;

    std::optional<Autosave::Job> nextJob() override;
    /// Wraps `work` in a job whose outcome is ignored if another document has opened meanwhile.
    Autosave::Job jobFor(const DiskWork& work, const OnSuccess& onSuccess);
    Autosave::Job writeJob();
    Autosave::Job reloadJob(bool isExpected);
    /// Carries out the answer that the user has chosen while writing is suspended.
    void request(Autosave::Job job);

    void close();
    /// Replaces the document by what is on disk, as one undo step.
    void adopt(const SavedPhoto& photo);
    /// Notes that the sidecar now holds what `photo` says, which ends any failure or suspension.
    void markSaved(const SavedPhoto& photo);
    void reportFailure(const std::exception_ptr& failure);
    void reportUnusableEdits();
    /// Stops writing until the user has chosen one of the answers.
    void suspend(const QString& message, std::vector<Answer> answers);
    /// Renames the sidecar on disk to a backup, and writes this window's edits in its place.
    void replaceSidecar();
    void warnIfOpenElsewhere();

    Workspace workspace_;
    Session& session_;
    std::optional<SavedPhoto> saved_;
    /// Counts the documents, so that the late result of a job for an earlier one is dropped.
    int generation_ = 0;
    bool isSuspended_ = false, isAnswered_ = false, isFailing_ = false;
    std::vector<Answer> answers_;  ///< What the user was offered, while writing is suspended.
    /// A job that runs before any other, even while writing is suspended.
    std::optional<Autosave::Job> requested_;
    std::optional<bool> pendingReload_;  ///< The `isExpected` of a reload that is waiting.
    /// The folder that the user was last told is read-only, so that the notice is not repeated.
    Path readOnlyFolderReported_;
    std::unique_ptr<OwnerLock> openLock_;
    ParkedHistories histories_;
};

}  // namespace edgewise
