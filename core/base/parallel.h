#pragma once

#include <functional>
#include <stop_token>

/// Parallel loops that can be cancelled, and limits on the threads that they use.
namespace edgewise {

/// Throws Cancelled if a stop was requested.
void throwIfStopped(const std::stop_token& stop);

/// Calls `body(i)` for each i in [0, count) on TBB's threads. Either all calls are made or it throws.
void parallelFor(int count, const std::function<void(int)>& body, const std::stop_token& stop = {});

/// As `parallelFor`, for the rows [top, bottom), which are handed to threads a few at a time.
void parallelRows(int top, int bottom, const std::function<void(int)>& body,
                  const std::stop_token& stop = {});

/// Runs `work`, limiting its parallel loops to `threads` threads. 0 sets no limit: one thread for each core.
void withThreads(int threads, const std::function<void()>& work);

/// Runs `work` on at most half the threads, the caller's among them, while other work goes on.
void onHalfTheThreads(const std::function<void()>& work);

/// How many threads a parallel loop started here would use.
int threadCount();

}  // namespace edgewise
