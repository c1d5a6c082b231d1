#pragma once

#include <QLockFile>
#include <QTimer>

#include "ui/session/session.h"
#include "ui/threads/tasks.h"

namespace edgewise {

/// The one background writer of the open document. A moment after each change it asks every destination
/// whether there is something to write: the photo's sidecar, and the recovery folder for work that has no
/// sidecar. It runs one write at a time on a worker thread, and asks again a few seconds after a failure. The
/// window does not close while a write runs.
class Autosave : public QObject {
    Q_OBJECT

public:
    /// One write to a destination.
    struct Job {
        /// Runs on a worker thread, and returns what to do on the GUI thread once it has succeeded.
        std::function<Tasks::Completion()> work;
        /// Runs on the GUI thread instead, if the work has thrown.
        std::function<void(const std::exception_ptr&)> onFailure;
    };

    /// A place on disk that follows the open document.
    class Destination {
    public:
        virtual ~Destination() = default;
        /// Returns nothing if the destination is up to date. It is asked again after each job that succeeds.
        virtual std::optional<Job> nextJob() = 0;
    };

    Autosave(const Session& session, Tasks& tasks);

    /// The destination must last for as long as the event loop runs.
    void add(Destination& destination) { destinations_.push_back(&destination); }
    /// Brings a destination up to date without the usual delay, and calls `then` once that has succeeded or
    /// failed.
    void flush(Destination& destination, const std::function<void()>& then = {});

private:
    void startNextJob();
    /// Calls those who wait for the destination, unless it is in the queue again.
    void endFlush(Destination* destination);

    Tasks& tasks_;
    QTimer delay_;
    std::vector<Destination*> destinations_;
    /// The destinations that are still to be asked for a job.
    std::vector<Destination*> queue_;
    bool isWriting_ = false;
    std::map<Destination*, std::vector<std::function<void()>>> afterFlush_;
};

/// A lock file that tells other windows that this one is using something. It never goes stale with age, only
/// when its process has ended.
class OwnerLock : public QLockFile {
public:
    explicit OwnerLock(const QString& file) : QLockFile(file) { setStaleLockTime(0); }
};

}  // namespace edgewise
