#pragma once

#include <functional>
#include <future>
#include <map>
#include <mutex>

#include "core/io/files.h"

namespace edgewise {

/// Changes to the sidecars of photos that are not open, such as ratings and syncs. Those of one photo run in
/// the order in which they were added. Each runs on the first thread that needs its result, so opening a
/// photo does not wait for the other photos of a long sync.
class PendingWrites {
public:
    /// Getting the result runs the photo's earlier changes and then this one, unless that has happened.
    std::shared_future<void> add(const Path& photo, std::function<void()> change);
    /// Runs all that was added for the photo, and returns how many changes that was.
    int finish(const Path& photo) const;
    int countFor(const Path& photo) const;

private:
    struct Queue {
        std::shared_future<void> last;
        int count = 0;
    };
    Queue queueOf(const Path& photo) const;

    mutable std::mutex mutex_;
    std::map<Path, Queue> queues_;
};

}  // namespace edgewise
