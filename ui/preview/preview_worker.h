#pragma once

#include <QObject>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "core/base/stopwatch.h"
#include "ui/preview/screen_image.h"
#include "ui/session/mailbox.h"

namespace edgewise {

struct PreviewRequest {
    std::uint64_t serial = 0;
    Document document;  ///< What to show, which a tool may have tinted or taken a step from.
    Document measured;  ///< What the histogram counts: the user's document.
    int edited = 0;
    QRectF visible;  ///< In the result's pixels.
    Size shown;      ///< The whole result's size on the screen, in device pixels.
    bool inGesture = false;
    /// Milliseconds that a draft may take before the next is made coarser.
    double patience = 80;
    bool wantsOriginal = false;
    bool markClipping = false;
    SharedProfile monitor = Profile::srgb();
};

struct PreviewFrame {
    enum class Kind {
        Draft,
        Exact,
        Backdrop,  ///< The whole result, small: it fills in while panning.
        Original,
    };
    Kind kind = Kind::Draft;
    std::uint64_t serial = 0;
    QImage image;
    QImage marked;  ///< The same with its clipped tones marked, if that was asked for.
    QRectF area;    ///< In the result's pixels.
    Affine toSource;
    bool isWhole = false;
};

/// Renders on a thread of its own. There is one running request and one that waits, which a newer one
/// replaces. Each gets a draft at once and, unless another follows, the exact result. Its signals
/// are sent on the GUI thread.
class PreviewWorker : public QObject {
    Q_OBJECT

public:
    PreviewWorker();
    ~PreviewWorker() override;

    /// A request without a source frees the cache.
    void request(PreviewRequest request);

Q_SIGNALS:
    void frameReady(const edgewise::PreviewFrame& frame);
    void histogramReady(std::uint64_t serial, const edgewise::Histogram& histogram);
    void found(std::uint64_t serial, const edgewise::FindingsByStep& findings);
    void failed(std::uint64_t serial, const QString& message);

private:
    void serve(const std::stop_token& quit);
    std::optional<PreviewRequest> next(const std::stop_token& quit);
    void answer(const PreviewRequest& request, const std::stop_token& quit);
    void send(PreviewFrame frame);
    /// Nothing if another request arrives within `rest`.
    std::optional<std::stop_token> beginRefining(std::chrono::milliseconds rest, const std::stop_token& quit);
    void adaptCoarseness(double milliseconds, double patience);

    Mailbox mailbox_;
    std::mutex mutex_;
    std::condition_variable_any wake_;
    std::optional<PreviewRequest> waiting_;
    std::stop_source running_;
    bool refining_ = false, lastDraftCancelled_ = false;
    Stopwatch draftAge_;

    // The thread's alone.
    RenderCache cache_;
    Hash cachedSource_;
    int coarseness_ = 1, slowDrafts_ = 0;

    std::jthread thread_;
};

}  // namespace edgewise
