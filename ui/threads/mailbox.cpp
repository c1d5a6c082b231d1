#include "ui/threads/mailbox.h"

namespace edgewise {

Mailbox::Mailbox() {
    connect(this, &Mailbox::posted, this, &Mailbox::deliver, Qt::QueuedConnection);
}

void Mailbox::post(std::function<void()> call) {
    {
        const std::scoped_lock lock(mutex_);
        calls_.push_back(std::move(call));
    }
    Q_EMIT posted(QPrivateSignal());
}

void Mailbox::deliver() {
    std::unique_lock lock(mutex_);
    const std::function<void()> call = std::move(calls_.front());
    calls_.pop_front();
    lock.unlock();
    call();
}

}  // namespace edgewise
