#include "ui/threads/tasks.h"

#include "ui/base/qt_text.h"

namespace edgewise {
namespace {

QString failureMessage(const QString& label, const std::exception& failure) {
    const QString cause = toQt(describe(failure));
    return label.isEmpty() ? cause : Tasks::tr("%1 failed: %2").arg(label, cause);
}

template <class List>
auto* latestLabelled(List& tasks) {
    const auto found =
        std::find_if(tasks.rbegin(), tasks.rend(), [](const auto& task) { return !task.label.isEmpty(); });
    return found == tasks.rend() ? nullptr : &*found;
}

}  // namespace

Tasks::~Tasks() {
    stopAll();
}

void Tasks::stopAll() {
    for (Task& task : running_) task.thread.request_stop();
    running_.clear();
}

bool Tasks::start(const QString& label, Kind kind, Work work) {
    if (kind == Kind::Open) cancel(kind);
    if (kind >= Kind::Write) {
        // The promise is never set: its future becomes ready when it is destroyed along with the work.
        const auto ended =
            std::make_shared<std::promise<void>>();  // Its future is ready once it is destroyed.
        work = [ended, work, earlier = lastSave_](const auto& stop, const auto& progress) {
            if (earlier.valid()) earlier.wait();
            return work(stop, progress);
        };
        if (kind == Kind::Save) lastSave_ = ended->get_future();
    }
    const int number = ++started_;
    try {
        requireMemory(0);
        running_.push_back(
            {.number = number,
             .label = label,
             .kind = kind,
             .thread = std::jthread([=, this, work = std::move(work)](const std::stop_token& stop) {
                 run(number, label, kind, work, stop);
             })});
    } catch (const std::exception&) {  // There is no room for a thread.
        Q_EMIT failed(failureMessage(label, std::bad_alloc()), kind);
        return false;
    }
    Q_EMIT changed();
    return true;
}

void Tasks::run(int number, const QString& label, Kind kind, const Work& work, const std::stop_token& stop) {
    const auto report = [this, number](double share) {
        mailbox_.post([this, number, share] {
            const auto task = std::ranges::find(running_, number, &Task::number);
            if (task != running_.end()) task->progress = share;
            Q_EMIT changed();
        });
    };
    Completion completion;
    try {
        completion = work(stop, report);
    } catch (const Cancelled&) {
        completion = nullptr;
    } catch (const std::exception& failure) {
        completion = [this, kind, message = failureMessage(label, failure)] { Q_EMIT failed(message, kind); };
    }
    mailbox_.post([this, number, completion = std::move(completion)] { finish(number, completion); });
}

void Tasks::finish(int number, const Completion& completion) {
    const auto task = std::ranges::find(running_, number, &Task::number);
    if (task == running_.end()) return;
    // A file that was written before the cancel arrived is there, and the user should hear so.
    const bool unwanted = task->kind < Kind::Autosave && task->thread.get_stop_token().stop_requested();
    const Kind kind = task->kind;
    running_.erase(task);
    if (completion && !unwanted) completion();
    Q_EMIT ended(kind);
    Q_EMIT changed();
}

void Tasks::cancel(Kind kind) {
    for (Task& task : running_) {
        if (task.kind == kind) task.thread.request_stop();
    }
}

void Tasks::cancelLatest() {
    if (auto* task = latestLabelled(running_)) task->thread.request_stop();
}

QString Tasks::label() const {
    const auto* task = latestLabelled(running_);
    return task ? task->label : QString();
}

double Tasks::progress() const {
    const auto* task = latestLabelled(running_);
    return task ? task->progress : -1;
}

bool Tasks::isWriting() const {
    return std::ranges::any_of(running_, [](const Task& task) { return task.kind >= Kind::Autosave; });
}

}  // namespace edgewise
