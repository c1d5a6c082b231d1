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
    if (!request.inGesture || request.edited >= std::ssize(steps)) return std::nullopt;
    const Step& now = steps[request.edited];
    const Step* known = analysed_.find(now.id);
    if (!now.type->sketch || (known && *known == now)) return std::nullopt;

    // The known state's analysis is at hand only if nothing else has changed.
    Document document = request.document;
    if (known && known->type == now.type) document.steps[request.edited] = *known;
    const Step& before = known && document.hash() == analysed_.hash() ? *known : now;
    const Steps sketch = now.type->sketch(before, now);
    if (sketch.empty()) return std::nullopt;
    if (sketch.front() == before && !thread_.joinable()) paintAside(request);
    document.steps.insert(document.steps.erase(document.steps.begin() + request.edited), sketch.begin(),
                          sketch.end());
    return document;
}

void Sketcher::startFrom(const Document& analysed) {
    thread_ = {};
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
