#pragma once

#include <QLockFile>
#include <QTimer>

#include "core/storage/recovery.h"
#include "ui/session/session.h"
#include "ui/threads/latest_job.h"
#include "ui/threads/mailbox.h"

namespace edgewise {

/// Keeps unsaved work in a folder of its own, a second behind the editor. A lock beside the folder tells
/// other windows that its owner is alive.
class Autosave : public QObject {
    Q_OBJECT

public:
    explicit Autosave(const Session& session);
    ~Autosave() override;

    /// The user has chosen to let the unsaved work go.
    void discard();
    /// Deletes a folder whose work has been recovered into the session, once that is safe in this one.
    void takeOver(const Path& orphan);

    /// Folders with work whose editor has died, the latest first.
    static std::vector<Path> orphans();

Q_SIGNALS:
    /// Once for each run of failures. It keeps trying.
    void failed(const QString& message);
    /// The trouble that `failed` told of is over.
    void mended();

private:
    void write();
    /// Makes the folder hold `work`, or nothing if that has no source.
    void keep(const Document& work, const Path& origin);
    void store(const Document& work, const Path& origin);
    void report(const QString& problem);

    const Session& session_;
    std::vector<Path> takenOver_;
    bool failing_ = false;
    QTimer delay_;
    Mailbox mailbox_;

    // The writer's alone.
    Path path_;
    QLockFile lock_;
    RecoveryFolder folder_;
    std::optional<Hash> written_;

    LatestJob writer_;
};

}  // namespace edgewise
