#pragma once

#include <atomic>
#include <thread>

#include "ui/preview/frame_painter.h"

namespace edgewise {

/// Lets a step that is slow to solve follow the hand. During a gesture it gives a document in which the
/// step's sketch stands in, and analyses and paints the real one on the side. For one thread only.
class Sketcher {
public:
    /// The analyses go into this cache.
    explicit Sketcher(RenderCache& cache) : cache_(cache) {}

    /// Nothing if the request's own document should be shown. If work on the side has ended, `painter` takes
    /// over its picture.
    std::optional<Document> sketchOf(const PreviewRequest& request, FramePainter& painter);
    /// Sketches build on this from now on. Its analysis is in the cache, or is about to be made.
    void startFrom(const Document& analysed);

private:
    void paintAside(const PreviewRequest& request);

    RenderCache& cache_;
    Document analysed_;
    PreviewRequest aside_;
    FramePainter asidePainter_;
    std::atomic<bool> asideIsDone_ = false;
    std::jthread thread_;
};

}  // namespace edgewise
