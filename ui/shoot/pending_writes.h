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
    /// Queues a change and returns a deferred future. Waiting for it runs the photo's earlier changes and
    /// then this one, unless they have run already.
    std::shared_future<void> add(const Path& photo, std::function<void()> change);
    /// Runs the photo's outstanding changes, and returns how many have ever been added for it.
    int finish(const Path& photo) const;
    /// How many changes have ever been added for the photo, whether or not they have run.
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
