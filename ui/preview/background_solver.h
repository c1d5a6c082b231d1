#pragma once

#include <atomic>
#include <thread>

#include "ui/preview/preview_request.h"

namespace edgewise {

class RenderCache;

/// Knows the latest document whose analyses and slow steps are in the cache, which gestures build on. It can
/// solve a newer one on a thread of its own. Call it from one thread only.
class BackgroundSolver {
public:
    explicit BackgroundSolver(RenderCache& cache) : cache_(cache) {}

    /// The latest solved document. It has no source before the first.
    const Document& solved();
    /// Cancels the background work, and takes `document` as solved.
    void reset(const Document& document);
    /// Starts to render a draft of the request for the cache's sake, unless the last one is still under way.
    void solve(const PreviewRequest& request);

private:
    RenderCache& cache_;
    Document solved_, solving_;
    std::atomic<bool> isDone_ = false;
    std::jthread thread_;
};

}  // namespace edgewise
