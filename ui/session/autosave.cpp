#include "ui/session/autosave.h"

namespace edgewise {
namespace {

/// The time from a change to its write, and from a failed write to the next attempt.
constexpr std::chrono::milliseconds kWriteDelay(300), kRetryDelay(3000);

}  // namespace

Autosave::Autosave(const Session& session, Tasks& tasks) : tasks_(tasks) {
    delay_.setSingleShot(true);
    connect(&delay_, &QTimer::timeout, this, [this] {
        queue_ = destinations_;
        startNextJob();
    });
    connect(&session, &Session::changed, this, [this] {
        if (!delay_.isActive()) delay_.start(kWriteDelay);
    });
}

void Autosave::flush(Destination& destination, const std::function<void()>& then) {
    if (then) afterFlush_[&destination].push_back(then);
    queue_.push_back(&destination);
    startNextJob();
}

void Autosave::startNextJob() {
    while (!isWriting_ && !queue_.empty()) {
        Destination* const destination = queue_.front();
        const std::optional<Job> job = destination->nextJob();
        if (!job) {
            std::erase(queue_, destination);
            endFlush(destination);
            continue;
        }
        const auto fail = [=, this](const std::exception_ptr& failure) {
            std::erase(queue_, destination);
            delay_.start(kRetryDelay);
            job->onFailure(failure);
            endFlush(destination);
        };
        const auto work = [=, this](const std::stop_token&, const Progress&) {
            Tasks::Completion completion;
            try {
                completion = job->work();
            } catch (const std::exception&) {
                completion = std::bind_front(fail, std::current_exception());
            }
            return [=, this] {
                isWriting_ = false;
                completion();
                startNextJob();
            };
        };
        isWriting_ = true;
        if (tasks_.start({}, Tasks::Kind::Autosave, work)) return;
        isWriting_ = false;
        fail(std::make_exception_ptr(std::bad_alloc()));  // There was no room for a thread.
    }
}

void Autosave::endFlush(Destination* destination) {
    if (std::ranges::count(queue_, destination) > 0) return;
    for (const auto& then : std::exchange(afterFlush_[destination], {})) then();
}

}  // namespace edgewise
