#pragma once

#include <QObject>
#include <functional>
#include <list>
#include <mutex>

namespace edgewise {

/// Carries calls from worker threads to the GUI thread, in order. Calls that are still queued when the
/// mailbox is destroyed are dropped.
///
/// Qt's queued calls would do the same, but ThreadSanitizer cannot see the lock inside them.
class Mailbox : public QObject {
    Q_OBJECT

public:
    Mailbox();

    /// Queues a call. Any thread may post.
    void post(std::function<void()> call);

Q_SIGNALS:
    void posted(QPrivateSignal);

private:
    /// Runs the oldest call. Each `post` leads to one delivery.
    void deliver();

    std::mutex mutex_;
    std::list<std::function<void()>> calls_;
};

}  // namespace edgewise
