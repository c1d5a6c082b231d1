#include "core/base/parallel.h"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <vector>

#include "core/base/error.h"

namespace edgewise {

void throwIfStopped(const std::stop_token& stop) {
    if (stop.stop_requested()) throw Cancelled();
}

#ifdef __SANITIZE_THREAD__
// ThreadSanitizer cannot see TBB's synchronisation, and would report every loop as a race. This version uses
// standard threads, which it understands. Nested loops run serially.
void parallelFor(int count, const std::function<void(int)>& body, const std::stop_token& stop) {
    static thread_local bool inLoop = false;
    std::atomic<int> next = 0;
    const auto work = [&] {
        for (int i = next++; i < count; i = next++) {
            throwIfStopped(stop);
            body(i);
        }
    };
    if (inLoop || count < 2 || threadCount() < 2) return work();
    std::vector<std::future<void>> workers(threadCount());
    for (std::future<void>& worker : workers) {
        worker = std::async(std::launch::async, [&] {
            inLoop = true;
            work();
        });
    }
    for (std::future<void>& worker : workers) worker.get();
}
#else
void parallelFor(int count, const std::function<void(int)>& body, const std::stop_token& stop) {
    if (count == 1) {
        throwIfStopped(stop);
        return body(0);
    }
    // An isolated context, because TBB would otherwise silently cut this loop short when a
    // sibling of an enclosing loop throws.
    tbb::task_group_context context(tbb::task_group_context::isolated);
    const auto task = [&](int i) {
        throwIfStopped(stop);
        body(i);
    };
    tbb::parallel_for(0, count, 1, task, tbb::simple_partitioner(), context);
}
#endif

void parallelRows(int top, int bottom, const std::function<void(int)>& body, const std::stop_token& stop) {
    constexpr int kRowsPerTask = 16;
    const auto task = [&](int i) {
        const int first = top + i * kRowsPerTask;
        for (int y = first; y < std::min(first + kRowsPerTask, bottom); ++y) body(y);
    };
    parallelFor((bottom - top + kRowsPerTask - 1) / kRowsPerTask, task, stop);
}

void withThreads(int threads, const std::function<void()>& work) {
    if (threads <= 0) return work();
    const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
    tbb::task_arena(threads).execute(work);
}

void onHalfTheThreads(const std::function<void()>& work) {
    tbb::task_arena(std::max(threadCount() / 2, 1)).execute(work);
}

int threadCount() {
    return tbb::this_task_arena::max_concurrency();
}

}  // namespace edgewise
