#pragma once

#include <QObject>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "core/base/stopwatch.h"
#include "ui/preview/frame_painter.h"
#include "ui/preview/pacer.h"
#include "ui/preview/sketcher.h"
#include "ui/threads/mailbox.h"

namespace edgewise {

/// Renders on a thread of its own. There is one running request and one that waits, which a newer one
/// replaces. Each gets a draft at once and, unless another follows, the exact result. Its signals
/// are sent on the GUI thread.
class PreviewWorker : public QObject {
    Q_OBJECT

public:
    /// Workers that are given one to `share` with keep within one budget of memory between them.
    explicit PreviewWorker(const PreviewWorker* share = nullptr);
    ~PreviewWorker() override;

    /// A request without a source frees the cache.
    void request(PreviewRequest request);
    /// The last request stands, so its exact result need not wait any longer.
    void endGesture();

    /// For other work that should keep within the same budget.
    std::unique_ptr<RenderCache> newCache() const { return cache_->sibling(); }

Q_SIGNALS:
    void frameReady(const edgewise::PreviewFrame& frame);
    void histogramReady(std::uint64_t serial, const edgewise::Histogram& histogram);
    void found(std::uint64_t serial, const edgewise::FindingsByStep& findings);
    void failed(std::uint64_t serial, const QString& message);

private:
    void serve(const std::stop_token& quit);
    std::optional<PreviewRequest> next(const std::stop_token& quit);
    void answer(const PreviewRequest& request, const std::stop_token& quit);
    void sendDraft(const FramePainter::Job& job, int coarseness);
    void sendOriginal(const PreviewRequest& request, const std::stop_token& stop, bool exact);
    void sendHistogram(const PreviewRequest& request, const Histogram& histogram);
    void send(PreviewFrame frame);
    /// False if another request arrives within `rest`.
    bool beginRefining(std::chrono::milliseconds rest, const std::stop_token& quit);

    Mailbox mailbox_;
    std::mutex mutex_;
    std::condition_variable_any wake_;
    std::optional<PreviewRequest> waiting_;
    std::stop_source running_;
    bool refining_ = false, lastDraftCancelled_ = false, gestureEnded_ = false;
    Stopwatch draftAge_;

    std::unique_ptr<RenderCache> cache_;

    // The thread's alone.
    Sketcher sketcher_{*cache_};
    FramePainter result_, original_;
    Hash cachedSource_;
    Pacer pacer_;

    std::jthread thread_;
};

}  // namespace edgewise
