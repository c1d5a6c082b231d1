#pragma once

#include <QObject>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "core/base/stopwatch.h"
#include "ui/preview/screen_image.h"

namespace edgewise {

struct PreviewRequest {
    std::uint64_t serial = 0;
    Document document;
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
    QRectF area;  ///< In the result's pixels.
    Affine toSource;
    std::shared_ptr<const Histogram> histogram;  ///< If the frame shows the whole result.
};

/// Renders on a thread of its own. There is one running request and one that waits, which a newer one
/// replaces. Each gets a draft at once and, unless another follows, the exact result.
class PreviewWorker : public QObject {
    Q_OBJECT

public:
    PreviewWorker();
    ~PreviewWorker() override;

    /// A request without a source frees the cache.
    void request(PreviewRequest request);

Q_SIGNALS:
    void frameReady(const edgewise::PreviewFrame& frame);
    void failed(std::uint64_t serial, const QString& message);

private:
    void serve(const std::stop_token& quit);
    std::optional<PreviewRequest> next(const std::stop_token& quit);
    void answer(const PreviewRequest& request, const std::stop_token& quit);
    /// Nothing if another request arrives within `rest`.
    std::optional<std::stop_token> beginRefining(std::chrono::milliseconds rest, const std::stop_token& quit);
    void adaptCoarseness(double milliseconds, double patience);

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
