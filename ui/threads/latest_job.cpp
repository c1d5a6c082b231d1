#include "ui/threads/latest_job.h"

#include <utility>

namespace edgewise {

LatestJob::LatestJob() : thread_([this](const std::stop_token& quit) { serve(quit); }) {}

void LatestJob::run(std::function<void()> job) {
    const std::scoped_lock lock(mutex_);
    waiting_ = std::move(job);
    wake_.notify_one();
}

void LatestJob::serve(const std::stop_token& quit) {
    std::unique_lock lock(mutex_);
    while (wake_.wait(lock, quit, [this] { return waiting_ != nullptr; })) {
        const std::function<void()> job = std::exchange(waiting_, nullptr);
        lock.unlock();
        job();
        lock.lock();
    }
}

}  // namespace edgewise
