#include "ui/session/autosave.h"

#include <QDir>
#include <QUuid>

#include "ui/session/preferences.h"
#include "ui/session/qt_text.h"

namespace edgewise {

Autosave::Autosave(const Session& session)
    : session_(session),
      path_(toPath(dataFolder("recovery").filePath(QUuid::createUuid().toString(QUuid::Id128)))),
      lock_(fromPath(path_) + ".lock"),
      folder_(path_) {
    lock_.tryLock();
    writer_.setMaxThreadCount(1);
    delay_.setSingleShot(true);
    delay_.setInterval(1000);
    connect(&delay_, &QTimer::timeout, this, [this] { write(); });
    connect(&session, &Session::changed, this, [this] {
        if (!delay_.isActive()) delay_.start();
    });
}

Autosave::~Autosave() {
    if (delay_.isActive()) write();
    writer_.waitForDone();
}

void Autosave::write(const Path& orphan) {
    if (!session_.hasUnsavedWork()) return discard();
    if (written_ == session_.document().hash() && orphan.empty()) return;
    written_ = session_.document().hash();
    const Path origin =
        session_.origin().file.empty() ? toPath(session_.name()).filename() : session_.origin().file;
    writer_.start([this, document = session_.document(), origin, orphan] {
        try {
            folder_.save(document, origin);
            if (!orphan.empty()) RecoveryFolder(orphan).clear();
            Q_EMIT saved();
        } catch (const std::exception& failure) {
            Q_EMIT failed(tr("Autosave failed, so save your work soon. %1").arg(toQt(describe(failure))));
        }
    });
}

void Autosave::discard() {
    delay_.stop();
    if (std::exchange(written_, std::nullopt)) writer_.start([this] { folder_.clear(); });
}

void Autosave::takeOver(const Path& orphan) {
    write(orphan);
}

std::vector<Path> Autosave::orphans() {
    std::vector<Path> found;
    for (const QFileInfo& entry :
         dataFolder("recovery").entryInfoList(QDir::Dirs | QDir::NoDotAndDotDot, QDir::Time)) {
        QLockFile lock(entry.filePath() + ".lock");
        lock.setStaleLockTime(0);  // Stale only if its process has gone.
        if (!lock.tryLock()) continue;
        RecoveryFolder folder(toPath(entry.filePath()));
        if (folder.holdsWork()) {
            found.push_back(toPath(entry.filePath()));
        } else {
            folder.clear();
        }
    }
    return found;
}

}  // namespace edgewise
