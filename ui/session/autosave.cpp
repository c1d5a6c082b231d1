#include "ui/session/autosave.h"

#include <QDir>
#include <QFile>
#include <QUuid>

#include "ui/base/preferences.h"
#include "ui/base/qt_text.h"

namespace edgewise {
namespace {

constexpr std::chrono::seconds kDelay(1), kRetryDelay(3);

}  // namespace

Autosave::Autosave(const Session& session)
    : session_(session),
      path_(toPath(dataFolder("recovery").filePath(QUuid::createUuid().toString(QUuid::Id128)))),
      lock_(fromPath(path_) + ".lock"),
      folder_(path_) {
    delay_.setSingleShot(true);
    connect(&delay_, &QTimer::timeout, this, &Autosave::write);
    connect(&session, &Session::changed, this, [this] {
        if (!delay_.isActive()) delay_.start(kDelay);
    });
}

Autosave::~Autosave() {
    if (delay_.isActive()) write();
}

void Autosave::write() {
    if (!session_.hasUnsavedWork()) return discard();
    const Path file = session_.origin().file;
    keep(session_.document(), file.empty() ? toPath(session_.name()).filename() : file);
}

void Autosave::discard() {
    delay_.stop();
    keep({}, {});
}

void Autosave::takeOver(const Path& orphan) {
    takenOver_.push_back(orphan);
    write();
}

void Autosave::keep(const Document& work, const Path& origin) {
    writer_.run([=, this, takenOver = takenOver_] {
        QString problem;
        try {
            store(work, origin);
            for (const Path& orphan : takenOver) RecoveryFolder(orphan).clear();
        } catch (const std::exception& failure) {
            problem = toQt(describe(failure));
        }
        mailbox_.post([this, problem] { report(problem); });
    });
}

void Autosave::store(const Document& work, const Path& origin) {
    if (written_ == work.hash() && folder_.holdsWork()) return;
    written_.reset();
    if (!work.source) return folder_.clear();

    namingFile(path_, [&] { return std::filesystem::create_directories(path_.parent_path()); });
    if (lock_.isLocked() && !QFile::exists(lock_.fileName())) {  // Something has cleaned it away.
        QFile(lock_.fileName()).open(QIODevice::WriteOnly);      // Qt warns if there is none to remove.
        lock_.unlock();
    }
    if (!lock_.isLocked()) lock_.tryLock();
    folder_.save(work, origin);
    written_ = work.hash();
}

void Autosave::report(const QString& problem) {
    const bool failing = !problem.isEmpty();
    if (failing && !delay_.isActive()) delay_.start(kRetryDelay);
    if (std::exchange(failing_, failing) == failing) return;
    Q_EMIT failing ? failed(tr("Autosave failed, so save your work soon. %1").arg(problem)) : mended();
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
