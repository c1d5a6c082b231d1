#include "ui/preview/preview_worker.h"

#include "core/development/raw.h"

#include "ui/base/qt_text.h"

namespace edgewise {
namespace {

using namespace std::chrono_literals;
using Kind = PreviewFrame::Kind;

/// A new request may cancel a draft that has run for longer than this, in milliseconds.
constexpr double kOverdueDraft = 200;
/// The wait between a draft and the exact pass, in case another request is on its way.
constexpr auto kRefineDelay = 40ms, kRefineDelayInGesture = 120ms;

/// In bytes: a sixth of the memory, and at most 1 GiB.
std::size_t cacheBudget() {
    return std::min(memoryLimit() / 6, std::size_t(1) << 30);
}

}  // namespace

PreviewWorker::PreviewWorker(const PreviewWorker* share)
    : cache_(share ? share->newCache() : std::make_unique<RenderCache>(cacheBudget())),
      thread_([this](const std::stop_token& quit) { serve(quit); }) {}

PreviewWorker::~PreviewWorker() {
    const std::scoped_lock lock(mutex_);
    thread_.request_stop();
    running_.request_stop();
}

void PreviewWorker::request(PreviewRequest request) {
    const std::scoped_lock lock(mutex_);
    // A draft is left to finish, or a fast drag would starve the screen. One that has already taken far
    // too long is given up, but never two in a row, nor one that renders what its gesture's stand-in will
    // keep.
    const bool isOverdue =
        draftAge_.milliseconds() > kOverdueDraft && !lastDraftCancelled_ && !(standsIn_ && request.inGesture);
    if (refining_ || isOverdue || !request.document.source) running_.request_stop();
    waiting_ = std::move(request);
    gestureEnded_ = false;
    wake_.notify_one();
}

void PreviewWorker::endGesture() {
    const std::scoped_lock lock(mutex_);
    gestureEnded_ = true;
    wake_.notify_one();
}

std::optional<PreviewRequest> PreviewWorker::next(const std::stop_token& quit) {
    std::unique_lock lock(mutex_);
    wake_.wait(lock, quit, [&] { return waiting_.has_value(); });
    if (quit.stop_requested()) return std::nullopt;
    lastDraftCancelled_ = !refining_ && running_.stop_requested();
    running_ = {};
    refining_ = standsIn_ = false;
    draftAge_ = {};
    return std::exchange(waiting_, std::nullopt);
}

bool PreviewWorker::beginRefining(std::chrono::milliseconds delay, const std::stop_token& quit) {
    std::unique_lock lock(mutex_);
    refining_ = true;
    wake_.wait_for(lock, quit, delay, [&] { return waiting_ || gestureEnded_; });
    return !waiting_ && !quit.stop_requested();
}

void PreviewWorker::serve(const std::stop_token& quit) {
    while (const std::optional<PreviewRequest> request = next(quit)) {
        const Hash source = request->document.source ? request->document.source->hash : Hash();
        if (std::exchange(cachedSource_, source) != source) {
            solver_.reset({});
            result_ = original_ = {};
            cache_->clear();
        }
        try {
            if (request->document.source) process(*request, quit);
        } catch (const Cancelled&) {
            if (!refining_) pacer_.coarsen();
        } catch (const std::exception& failure) {
            solver_.reset({});
            cache_->clear();
            mailbox_.post([this, serial = request->serial, message = toQt(describe(failure))] {
                Q_EMIT failed(serial, message);
            });
        }
    }
}

void PreviewWorker::process(const PreviewRequest& request, const std::stop_token& quit) {
    const Renderer::Options options{running_.get_token(), request.edited};
    const Document& solved = solver_.solved();
    Renderer drafting(request.document, *cache_,
                      {options.stop, options.edited, request.inGesture && solved.source ? &solved : nullptr});
    const Fidelity fidelity = drafting.fidelity();
    if (fidelity == Fidelity::Real) solver_.reset(request.document);
    if (fidelity == Fidelity::Unsolved) solver_.solve(request);
    if (fidelity >= Fidelity::StandIn) {
        const std::scoped_lock lock(mutex_);
        standsIn_ = true;
    }
    // Drafts count as the same workload while the zoom stays on one side of 100%, and the fidelity, the
    // number of steps and the edited step are the same.
    Hash workload = Hash().add(request.shown.area() < request.document.framing().size.area()).add(fidelity);
    const int coarseness =
        pacer_.coarsenessFor(workload.add(request.document.steps.size()).add(request.edited));
    const Stopwatch watch;
    sendDraft({request, request.document, drafting}, coarseness);
    pacer_.record(watch.milliseconds());
    if (request.wantsOriginal) sendOriginal(request, options.stop, false);

    if (!beginRefining(request.inGesture ? kRefineDelayInGesture : kRefineDelay, quit)) return;
    std::optional<Renderer> real;
    Renderer& renderer =
        fidelity == Fidelity::Real ? drafting : real.emplace(request.document, *cache_, options);
    const FramePainter::Job job{request, request.document, renderer};
    if (real) {
        // A solve in the background goes on during this analysis: between quick strokes, it is the only work
        // that is not cancelled before it ends.
        renderer.analyse();
        sendDraft(job, 1);
        solver_.reset(request.document);
    }
    const bool showsHistogramDocument = request.document.hash() == request.histogramDocument.hash();
    if (!result_.histogram()) {
        const auto [backdrop, histogram] = backdropOf(job);
        if (!result_.frame().isWhole) send(backdrop);
        if (showsHistogramDocument) sendHistogram(request, histogram);
    }
    if (!showsHistogramDocument) {
        Renderer histogramRenderer(request.histogramDocument, *cache_, options);
        sendHistogram(request, backdropOf({request, request.histogramDocument, histogramRenderer}).second);
    }
    if (request.wantsOriginal) sendOriginal(request, options.stop, true);
    if (result_.frame().kind != Kind::Exact) send(result_.exact(job));
}

void PreviewWorker::sendDraft(const FramePainter::Job& job, int coarseness) {
    PreviewFrame frame = result_.draft(job, coarseness);
    if (result_.histogram() && job.document.hash() == job.request.histogramDocument.hash())
        sendHistogram(job.request, *result_.histogram());
    mailbox_.post([this, serial = job.request.serial, findings = job.renderer.findings()] {
        Q_EMIT findingsReady(serial, findings);
    });
    send(std::move(frame));
}

void PreviewWorker::sendOriginal(const PreviewRequest& request, const std::stop_token& stop, bool exact) {
    Document original = request.document;
    std::erase_if(original.steps, [](const Step& step) { return !step.changesGeometry(); });
    // Only the geometry stays, so that before and after line up.
    for (Step& step : original.steps) step.opacity = 0;
    if (auto& development = original.source.development)
        development = std::make_shared<const Step>(withOnlyGeometry(*development));
    Renderer renderer(original, *cache_, {stop, request.edited});
    const FramePainter::Job job{request, original, renderer};
    PreviewFrame frame = exact ? original_.exact(job) : original_.draft(job);
    frame.kind = Kind::Original;
    send(std::move(frame));
}

void PreviewWorker::sendHistogram(const PreviewRequest& request, const Histogram& histogram) {
    mailbox_.post([this, serial = request.serial, histogram] { Q_EMIT histogramReady(serial, histogram); });
}

void PreviewWorker::send(PreviewFrame frame) {
    mailbox_.post([this, frame = std::move(frame)] { Q_EMIT frameReady(frame); });
}

}  // namespace edgewise
