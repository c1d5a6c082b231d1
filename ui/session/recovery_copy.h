#pragma once

#include "core/storage/recovery.h"
#include "ui/session/autosave.h"

namespace edgewise {

/// Holds a copy of the window's unsaved work in the user's data folder, so that a crash does not lose it. A
/// lock beside the copy tells other windows that its owner is still running.
class RecoveryCopy : public QObject, Autosave::Destination {
    Q_OBJECT

public:
    RecoveryCopy(const Session& session, Autosave& autosave);
    ~RecoveryCopy() override;

    /// Deletes the copy, because the user has chosen to let the work go. No write may be running.
    void discard();
    /// Deletes an orphan whose work has been recovered into the session, as soon as this copy holds that
    /// work.
    void takeOver(const Path& orphan);

    /// The recovery folders whose editor is no longer running, the latest first. Those without work are
    /// deleted.
    static std::vector<Path> orphans();

Q_SIGNALS:
    /// Sent at the first of a series of failed writes.
    void failed(const QString& message);
    /// Sent when a write succeeds after a failure.
    void errorCleared();

private:
    std::optional<Autosave::Job> nextJob() override;
    void store(const Document& work, const Path& origin);

    const Session& session_;
    Autosave& autosave_;
    /// The hash of the document in the copy. It is empty after a failed write.
    std::optional<Hash> upToDateWith_ = Document().hash();
    std::vector<Path> recoveredOrphans_;
    bool isFailing_ = false;

    // Only the running job uses these.
    Path path_;
    OwnerLock lock_;
    RecoveryFolder folder_;
};

}  // namespace edgewise
