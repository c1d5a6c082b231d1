#include "ui/preview/sketcher.h"

#include "core/base/parallel.h"

namespace edgewise {

std::optional<Document> Sketcher::sketchOf(const PreviewRequest& request, FramePainter& painter) {
    if (thread_.joinable() && asideIsDone_) {
        thread_.join();
        analysed_ = aside_.document;
        painter.adopt(std::exchange(asidePainter_, {}));
    }
    const Steps& steps = request.document.steps;
    if (!request.inGesture || request.edited >= std::ssize(steps) || steps.size() != analysed_.steps.size())
        return std::nullopt;
    const Step &now = steps[request.edited], &before = analysed_.steps[request.edited];
    if (!now.type->sketch || now.type != before.type || now.id != before.id || now == before)
        return std::nullopt;
    Document document = request.document;
    document.steps[request.edited] = before;
    if (document.hash() != analysed_.hash()) return std::nullopt;

    const Steps sketch = now.type->sketch(before, now);
    if (sketch.empty()) return std::nullopt;
    if (sketch.front() == before && !thread_.joinable()) paintAside(request);
    document.steps.insert(document.steps.erase(document.steps.begin() + request.edited), sketch.begin(),
                          sketch.end());
    return document;
}

void Sketcher::startFrom(const Document& analysed) {
    stop();
    aside_ = {};
    asidePainter_ = {};
    analysed_ = analysed;
}

void Sketcher::paintAside(const PreviewRequest& request) {
    aside_ = request;
    asideIsDone_ = false;
    thread_ = std::jthread([this](const std::stop_token& stop) {
        try {
            onHalfTheThreads([&] {
                Renderer renderer(aside_.document, cache_, {stop, aside_.edited});
                renderer.analyse();
                asidePainter_.draft({aside_, aside_.document, renderer});
            });
            asideIsDone_ = true;
        } catch (const std::exception&) {
            // The sketch stays. When the hand rests, the real document meets the same failure and reports it.
        }
    });
}

}  // namespace edgewise
