#include "ui/preview/preview_worker.h"

#include "ui/session/qt_text.h"

namespace edgewise {
namespace {

using namespace std::chrono_literals;
using Kind = PreviewFrame::Kind;

constexpr double kHopelessDraft = 200;  // Milliseconds.

std::size_t cacheBudget() {
    return std::min(memoryLimit() / 6, std::size_t(1) << 30);
}

/// Makes the frames of one document for one request.
class FrameMaker {
public:
    FrameMaker(const PreviewRequest& request, const Document& document, RenderCache& cache,
               std::stop_token stop)
        : request_(request),
          renderer_(document, cache, {.stop = std::move(stop), .edited = request.edited}),
          size_(renderer_.size()),
          toSource_(document.framing().toSource),
          options_{ColourTransform::writing(document.photo().primaries, request.monitor)} {
        renderer_.analyse();
        transparent_ = renderer_.hasAlpha();
    }

    FindingsByStep findings() const { return renderer_.findings(); }

    /// A draft may be a little coarser than the screen, but not much finer: that would only cost time.
    int screenShrink() const {
        return std::max(1, int(std::ceil(double(size_.longSide()) / request_.shown.longSide() - 0.25)));
    }
    bool isReduced() const { return request_.shown.area() < size_.area(); }

    PreviewFrame shrunk(Kind kind, int shrink) {
        const Rect all = size_.shrunk(shrink).rect();
        const Rect region = kind == Kind::Backdrop ? all : visibleIn(all, {1. / shrink, 1. / shrink});
        const Pixels pixels = renderer_.render(region, shrink);
        PreviewFrame frame = emptyFrame(kind, region, {1. / shrink, 1. / shrink});
        paint(pixels, region, frame, region);
        frame.isWhole = region == all;
        if (frame.isWhole) histogram_ = histogramOf(pixels, region);
        return frame;
    }

    /// Of the last frame that showed the whole result, or else of a small one.
    const Histogram& histogram() {
        if (!histogram_) backdrop();
        return *histogram_;
    }

    PreviewFrame backdrop() { return shrunk(Kind::Backdrop, size_.shrinkToFit(250'000)); }

    PreviewFrame exact(Kind kind) {
        if (!isReduced()) return shrunk(kind, 1);
        const Size shown = request_.shown;
        const Point scale{double(shown.width) / size_.width, double(shown.height) / size_.height};
        const Rect region = visibleIn(shown.rect(), scale);
        PreviewFrame frame = emptyFrame(kind, region, scale);
        renderer_.renderTiles(shown, region,
                              [&](const Pixels& pixels, Rect band) { paint(pixels, band, frame, region); });
        return frame;
    }

private:
    Rect visibleIn(Rect all, Point scale) const {
        const QRectF& visible = request_.visible;
        const Rect region = enclosing({visible.left() * scale.x, visible.top() * scale.y},
                                      {visible.right() * scale.x, visible.bottom() * scale.y});
        return (region & all).empty() ? Rect{0, 0, 1, 1} : region.grown(1) & all;
    }

    void paint(const Pixels& pixels, Rect part, PreviewFrame& frame, Rect region) const {
        paintPixels(pixels, part, options_, frame.image, region);
        if (request_.markClipping)
            paintPixels(pixels, part, {options_.toMonitor, true}, frame.marked, region);
    }

    PreviewFrame emptyFrame(Kind kind, Rect region, Point scale) const {
        return {kind,
                request_.serial,
                screenImage(region, transparent_),
                request_.markClipping ? screenImage(region, transparent_) : QImage(),
                QRectF(region.left / scale.x, region.top / scale.y, region.width() / scale.x,
                       region.height() / scale.y),
                toSource_};
    }

    const PreviewRequest& request_;
    Renderer renderer_;
    Size size_;
    Affine toSource_;
    ScreenOptions options_;
    bool transparent_ = false;
    std::optional<Histogram> histogram_;
};

}  // namespace

PreviewWorker::PreviewWorker()
    : cache_(cacheBudget()), thread_([this](const std::stop_token& quit) { serve(quit); }) {}

PreviewWorker::~PreviewWorker() {
    const std::scoped_lock lock(mutex_);
    thread_.request_stop();
    running_.request_stop();
}

void PreviewWorker::request(PreviewRequest request) {
    const std::scoped_lock lock(mutex_);
    // A draft is left to finish, or a fast drag would starve the screen. One that has already taken far
    // too long is given up, but never two in a row.
    const bool hopeless = draftAge_.milliseconds() > kHopelessDraft && !lastDraftCancelled_;
    if (refining_ || hopeless || !request.document.source) running_.request_stop();
    waiting_ = std::move(request);
    wake_.notify_one();
}

std::optional<PreviewRequest> PreviewWorker::next(const std::stop_token& quit) {
    std::unique_lock lock(mutex_);
    wake_.wait(lock, quit, [&] { return waiting_.has_value(); });
    if (quit.stop_requested()) return std::nullopt;
    lastDraftCancelled_ = !refining_ && running_.stop_requested();
    running_ = {};
    refining_ = false;
    draftAge_ = {};
    return std::exchange(waiting_, std::nullopt);
}

std::optional<std::stop_token> PreviewWorker::beginRefining(std::chrono::milliseconds rest,
                                                            const std::stop_token& quit) {
    std::unique_lock lock(mutex_);
    refining_ = true;
    if (wake_.wait_for(lock, quit, rest, [&] { return waiting_.has_value(); }) || quit.stop_requested())
        return std::nullopt;
    return running_.get_token();
}

void PreviewWorker::serve(const std::stop_token& quit) {
    while (const std::optional<PreviewRequest> request = next(quit)) {
        const Hash source = request->document.source ? request->document.source->hash : Hash();
        if (std::exchange(cachedSource_, source) != source) cache_.clear();
        try {
            if (request->document.source) answer(*request, quit);
        } catch (const Cancelled&) {
            if (!refining_) coarseness_ = std::min(2 * coarseness_, 8);
        } catch (const std::exception& failure) {
            cache_.clear();
            mailbox_.post([this, serial = request->serial, message = toQt(describe(failure))] {
                Q_EMIT failed(serial, message);
            });
        }
    }
}

void PreviewWorker::answer(const PreviewRequest& request, const std::stop_token& quit) {
    Document original = request.document;
    std::erase_if(original.steps, [](const Step& step) { return !step.type->frame; });
    if (auto& development = original.source.development)
        development = std::make_shared<const Step>(*development->type);
    FrameMaker drafts(request, request.document, cache_, running_.get_token());
    const int shrink = drafts.screenShrink() * coarseness_;
    const bool draftIsExact = shrink == 1 && !drafts.isReduced();
    const Stopwatch watch;
    const PreviewFrame draft = drafts.shrunk(draftIsExact ? Kind::Exact : Kind::Draft, shrink);
    adaptCoarseness(watch.milliseconds(), request.patience);
    const auto sendHistogram = [&](FrameMaker& from) {
        mailbox_.post([this, serial = request.serial, histogram = from.histogram()] {
            Q_EMIT histogramReady(serial, histogram);
        });
    };
    const bool showsMeasured = request.document.hash() == request.measured.hash();
    if (showsMeasured && draft.isWhole) sendHistogram(drafts);
    mailbox_.post(
        [this, serial = request.serial, findings = drafts.findings()] { Q_EMIT found(serial, findings); });
    send(draft);
    if (request.wantsOriginal) {
        send(FrameMaker(request, original, cache_, running_.get_token())
                 .shrunk(Kind::Original, drafts.screenShrink()));
    }

    const std::optional<std::stop_token> stop = beginRefining(request.inGesture ? 120ms : 40ms, quit);
    if (!stop) return;
    if (!draft.isWhole) send(drafts.backdrop());
    if (!showsMeasured) {
        FrameMaker measured(request, request.measured, cache_, *stop);
        sendHistogram(measured);
    } else if (!draft.isWhole) {
        sendHistogram(drafts);
    }
    if (request.wantsOriginal && drafts.isReduced())
        send(FrameMaker(request, original, cache_, *stop).exact(Kind::Original));
    if (!draftIsExact) send(drafts.exact(Kind::Exact));
}

void PreviewWorker::send(PreviewFrame frame) {
    mailbox_.post([this, frame = std::move(frame)] { Q_EMIT frameReady(frame); });
}

/// Slow steps and slow computers get coarser drafts, so that the photo still follows the hand.
void PreviewWorker::adaptCoarseness(double milliseconds, double patience) {
    slowDrafts_ = milliseconds > patience ? slowDrafts_ + 1 : 0;
    if (slowDrafts_ >= 2) {
        coarseness_ = std::min(2 * coarseness_, 8);
        slowDrafts_ = 0;
    } else if (milliseconds < patience / 5) {
        coarseness_ = std::max(coarseness_ / 2, 1);
    }
}

}  // namespace edgewise
