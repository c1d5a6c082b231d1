#pragma once

#include <QLockFile>
#include <QThreadPool>
#include <QTimer>

#include "core/document/recovery.h"
#include "ui/session/session.h"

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
    void saved();
    void failed(const QString& message);

private:
    void write(const Path& orphan = {});

    const Session& session_;
    Path path_;
    QLockFile lock_;
    RecoveryFolder folder_;  ///< The writer's alone.
    std::optional<Hash> written_;
    QTimer delay_;
    QThreadPool writer_;
};

}  // namespace edgewise
