#pragma once

#include <QObject>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "core/base/stopwatch.h"
#include "ui/preview/background_solver.h"
#include "ui/preview/frame_painter.h"
#include "ui/preview/pacer.h"
#include "ui/threads/mailbox.h"

namespace edgewise {

/// Renders previews on a thread of its own. One request runs and at most one waits, which a newer one
/// replaces. Each request gets a draft at once and then, unless another follows, is refined to the exact
/// result. The signals are sent on the GUI thread.
class PreviewWorker : public QObject {
    Q_OBJECT

public:
    /// If `share` is given, the caches of the two workers share one memory budget.
    explicit PreviewWorker(const PreviewWorker* share = nullptr);
    ~PreviewWorker() override;

    /// A request without a source frees the cache.
    void request(PreviewRequest request);
    /// Says that no request is about to follow, so the exact pass of the last one can start without its
    /// delay.
    void endGesture();

    /// Makes a cache for other work, which shares this worker's memory budget.
    std::unique_ptr<RenderCache> newCache() const { return cache_->sibling(); }

Q_SIGNALS:
    void frameReady(const edgewise::PreviewFrame& frame);
    void histogramReady(std::uint64_t serial, const edgewise::Histogram& histogram);
    void findingsReady(std::uint64_t serial, const edgewise::FindingsByStep& findings);
    void failed(std::uint64_t serial, const QString& message);

private:
    void serve(const std::stop_token& quit);
    /// Waits for a request and takes it. Returns nothing when the thread should quit.
    std::optional<PreviewRequest> next(const std::stop_token& quit);
    void process(const PreviewRequest& request, const std::stop_token& quit);
    void sendDraft(const FramePainter::Job& job, int coarseness);
    /// Renders the photo for comparison: with only its crop and lens correction, and with a raw file's
    /// default development.
    void sendOriginal(const PreviewRequest& request, const std::stop_token& stop, bool exact);
    void sendHistogram(const PreviewRequest& request, const Histogram& histogram);
    void send(PreviewFrame frame);
    /// Waits for `delay` or the end of the gesture. Returns false if another request arrives meanwhile, or
    /// the thread should quit.
    bool beginRefining(std::chrono::milliseconds delay, const std::stop_token& quit);

    Mailbox mailbox_;
    /// Guards the members from here to `draftAge_`.
    std::mutex mutex_;
    std::condition_variable_any wake_;
    std::optional<PreviewRequest> waiting_;
    std::stop_source running_;
    bool refining_ = false, lastDraftCancelled_ = false, gestureEnded_ = false, standsIn_ = false;
    Stopwatch draftAge_;

    std::unique_ptr<RenderCache> cache_;

    // Only the worker's thread uses these.
    BackgroundSolver solver_{*cache_};
    FramePainter result_, original_;
    Hash cachedSource_;
    Pacer pacer_;

    std::jthread thread_;
};

}  // namespace edgewise
