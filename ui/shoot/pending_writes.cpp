#include "ui/shoot/pending_writes.h"

#include <utility>

namespace edgewise {

std::shared_future<void> PendingWrites::add(const Path& photo, std::function<void()> change) {
    const std::scoped_lock lock(mutex_);
    Queue& queue = queues_[photo];
    ++queue.count;
    // The future outlives its run, so it lets go of what it has captured.
    auto run = [earlier = queue.last, change = std::move(change)]() mutable {
        if (earlier.valid()) std::exchange(earlier, {}).wait();
        std::exchange(change, nullptr)();
    };
    return queue.last = std::async(std::launch::deferred, std::move(run));
}

PendingWrites::Queue PendingWrites::queueOf(const Path& photo) const {
    const std::scoped_lock lock(mutex_);
    const auto found = queues_.find(photo);
    return found == queues_.end() ? Queue() : found->second;
}

int PendingWrites::finish(const Path& photo) const {
    const Queue queue = queueOf(photo);
    if (queue.last.valid()) queue.last.wait();
    return queue.count;
}

int PendingWrites::countFor(const Path& photo) const {
    return queueOf(photo).count;
}

}  // namespace edgewise
