#include "ui/session/recovery_copy.h"

#include <QDir>
#include <QFile>
#include <QUuid>

#include "ui/base/preferences.h"
#include "ui/base/qt_text.h"

namespace edgewise {
namespace {

/// What the copy should hold: a document without a source if all work is saved.
Document unsavedWorkOf(const Session& session) {
    return session.hasUnsavedWork() ? session.committedDocument() : Document();
}

}  // namespace

RecoveryCopy::RecoveryCopy(const Session& session, Autosave& autosave)
    : session_(session),
      autosave_(autosave),
      path_(toPath(dataFolder("recovery").filePath(QUuid::createUuid().toString(QUuid::Id128)))),
      lock_(fromPath(path_) + ".lock"),
      folder_(path_) {
    autosave.add(*this);
}

/// A window that is destroyed without having been closed, as at logout, may have edits that still wait.
RecoveryCopy::~RecoveryCopy() {
    try {
        if (const std::optional<Autosave::Job> job = RecoveryCopy::nextJob()) job->work();
    } catch (const std::exception& failure) {
        std::fprintf(stderr, "edgewise: %s\n", describe(failure).c_str());
    }
}

void RecoveryCopy::discard() {
    folder_.clear();
    for (const Path& orphan : std::exchange(recoveredOrphans_, {})) RecoveryFolder(orphan).clear();
    upToDateWith_ = unsavedWorkOf(session_).hash();
}

void RecoveryCopy::takeOver(const Path& orphan) {
    recoveredOrphans_.push_back(orphan);
    autosave_.flush(*this);
}

std::optional<Autosave::Job> RecoveryCopy::nextJob() {
    const Document work = unsavedWorkOf(session_);
    if (upToDateWith_ == work.hash() && recoveredOrphans_.empty()) return std::nullopt;
    const Path file = session_.origin().file,
               origin = file.empty() ? toPath(session_.name()).filename() : file;
    const auto write = [=, this, orphans = recoveredOrphans_] {
        store(work, origin);
        for (const Path& orphan : orphans) RecoveryFolder(orphan).clear();
        return [=, this] {
            upToDateWith_ = work.hash();
            for (const Path& orphan : orphans) std::erase(recoveredOrphans_, orphan);
            if (std::exchange(isFailing_, false)) Q_EMIT errorCleared();
        };
    };
    const auto report = [this](const std::exception_ptr& failure) {
        upToDateWith_.reset();
        try {
            std::rethrow_exception(failure);
        } catch (const std::exception& cause) {
            if (!std::exchange(isFailing_, true))
                Q_EMIT failed(tr("Autosave failed, so save your work soon. %1").arg(toQt(describe(cause))));
        }
    };
    return Autosave::Job{write, report};
}

/// Makes the folder hold `work`, or nothing if that has no source.
void RecoveryCopy::store(const Document& work, const Path& origin) {
    if (!work.source) return folder_.clear();
    namingFile(path_, [&] { return std::filesystem::create_directories(path_.parent_path()); });
    if (lock_.isLocked() && !QFile::exists(lock_.fileName())) {  // Another program has deleted the lock file.
        QFile(lock_.fileName()).open(QIODevice::WriteOnly);      // Qt warns if there is none to remove.
        lock_.unlock();
    }
    if (!lock_.isLocked()) lock_.tryLock();
    folder_.save(work, origin);
}

std::vector<Path> RecoveryCopy::orphans() {
    std::vector<Path> found;
    for (const QFileInfo& entry :
         dataFolder("recovery").entryInfoList(QDir::Dirs | QDir::NoDotAndDotDot, QDir::Time)) {
        OwnerLock lock(entry.filePath() + ".lock");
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
