#include "ui/preview/sketcher.h"

#include "core/base/parallel.h"

namespace edgewise {

std::optional<Document> Sketcher::sketchOf(const PreviewRequest& request, FramePainter& painter) {
    if (thread_.joinable() && backgroundIsDone_) {
        thread_.join();
        analysed_ = backgroundRequest_.document;
        painter.adopt(std::exchange(backgroundPainter_, {}));
    }
    const Steps& steps = request.document.steps;
    if (!request.inGesture || request.edited >= std::ssize(steps)) return std::nullopt;
    const Step& now = steps[request.edited];
    const Step* analysedStep = analysed_.find(now.id);
    if (!now.type->sketch || (analysedStep && *analysedStep == now)) return std::nullopt;

    // The analysis of the step's earlier state is in the cache only if nothing else in the document has
    // changed.
    Document document = request.document;
    if (analysedStep && analysedStep->type == now.type) document.steps[request.edited] = *analysedStep;
    const Step& before = analysedStep && document.hash() == analysed_.hash() ? *analysedStep : now;
    const Steps sketch = now.type->sketch(before, now);
    if (sketch.empty()) return std::nullopt;
    if (sketch.front() == before && !thread_.joinable()) paintInBackground(request);
    document.steps.insert(document.steps.erase(document.steps.begin() + request.edited), sketch.begin(),
                          sketch.end());
    return document;
}

void Sketcher::startFrom(const Document& analysed) {
    thread_ = {};
    backgroundRequest_ = {};
    backgroundPainter_ = {};
    analysed_ = analysed;
}

void Sketcher::paintInBackground(const PreviewRequest& request) {
    backgroundRequest_ = request;
    backgroundIsDone_ = false;
    thread_ = std::jthread([this](const std::stop_token& stop) {
        try {
            onHalfTheThreads([&] {
                Renderer renderer(backgroundRequest_.document, cache_, {stop, backgroundRequest_.edited});
                renderer.analyse();
                backgroundPainter_.draft({backgroundRequest_, backgroundRequest_.document, renderer});
            });
            backgroundIsDone_ = true;
        } catch (const std::exception&) {
            // The sketch stays. The exact pass will meet the same failure, and report it.
        }
    });
}

}  // namespace edgewise
