#pragma once

#include <QObject>
#include <functional>
#include <list>
#include <mutex>

namespace edgewise {

/// Carries calls from worker threads to the GUI thread, in order. Those still here at its end are dropped.
///
/// Qt's queued calls would do the same, but ThreadSanitizer cannot see the lock inside them.
class Mailbox : public QObject {
    Q_OBJECT

public:
    Mailbox();

    /// From any thread.
    void post(std::function<void()> call);

Q_SIGNALS:
    void posted(QPrivateSignal);

private:
    void deliver();

    std::mutex mutex_;
    std::list<std::function<void()>> calls_;
};

}  // namespace edgewise
