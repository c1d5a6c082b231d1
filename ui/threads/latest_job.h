#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace edgewise {

/// A thread for work of which only the latest matters: one job runs, and at most one waits, which a newer job
/// replaces. The destructor waits until both have run.
class LatestJob {
public:
    LatestJob();

    /// `job` must not throw. An empty function only removes the waiting job.
    void run(std::function<void()> job);

private:
    void serve(const std::stop_token& quit);

    std::mutex mutex_;
    std::condition_variable_any wake_;
    std::function<void()> waiting_;
    std::jthread thread_;
};

}  // namespace edgewise
