#pragma once

#include <functional>
#include <stop_token>

namespace edgewise {

/// Throws Cancelled if a stop was requested.
void throwIfStopped(const std::stop_token& stop);

/// Calls `body(i)` for each i in [0, count) on TBB's threads. Either all calls are made or it throws.
void parallelFor(int count, const std::function<void(int)>& body, const std::stop_token& stop = {});

/// The same for rows [top, bottom), handed out a few at a time.
void parallelRows(int top, int bottom, const std::function<void(int)>& body,
                  const std::stop_token& stop = {});

/// Runs `work` with at most `threads` threads under it; 0 means one a core.
void withThreads(int threads, const std::function<void()>& work);

/// Runs `work` on at most half the threads, the caller's among them, while other work goes on.
void onHalfTheThreads(const std::function<void()>& work);

/// How many threads a parallel loop started here would use.
int threadCount();

}  // namespace edgewise
