#pragma once

#include <atomic>
#include <thread>

#include "ui/preview/frame_painter.h"

namespace edgewise {

/// Keeps the preview responsive while a step that is slow to solve is being edited. During a gesture it gives
/// a document in which the step is replaced by its sketch, a cheap approximation (see `StepType::sketch`). If
/// the sketch builds on an earlier state of the step, the real step is meanwhile analysed and painted on a
/// background thread. Call it from one thread only.
class Sketcher {
public:
    /// The analyses go into this cache.
    explicit Sketcher(RenderCache& cache) : cache_(cache) {}

    /// Returns the document with the sketch, or nothing if the request's own document should be shown. If the
    /// background thread has finished, `painter` adopts its frame.
    std::optional<Document> sketchOf(const PreviewRequest& request, FramePainter& painter);
    /// Cancels the background work, and makes later sketches build on `analysed`, whose analysis must be in
    /// the cache or about to be made.
    void startFrom(const Document& analysed);

private:
    void paintInBackground(const PreviewRequest& request);

    RenderCache& cache_;
    /// The latest document whose real steps have been analysed.
    Document analysed_;
    PreviewRequest backgroundRequest_;
    FramePainter backgroundPainter_;
    std::atomic<bool> backgroundIsDone_ = false;
    std::jthread thread_;
};

}  // namespace edgewise
