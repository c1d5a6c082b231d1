#include "ui/tools/selection_outline.h"

#include "core/document/registry.h"
#include "core/edit/coverage.h"
#include "core/render/renderer.h"
#include "ui/tools/overlay.h"

namespace edgewise {

void SelectionOutline::follow(const Document& scene, const Selection& selection) {
    const Hash key = scene.source && !selection.empty() ? selection.hash().add(scene.hash()) : Hash();
    if (std::exchange(key_, key) == key) return;
    path_ = {};
    tracer_.run({});
    if (key == Hash()) return;
    if (selection.parts.size() == 1 && selection.parts[0].join == SelectionPart::Join::Add &&
        isA(selection.parts[0], "polygon") && selection.grow == 0 && selection.smooth == 0) {
        path_ = pathThrough(selection.parts[0].points("points"), true);
        path_.setFillRule(Qt::WindingFill);
        return;
    }
    tracer_.run([=, this] {
        QPainterPath path;
        try {
            for (const auto& loop : traceOutline(selection, Renderer(scene, cache_, {.edited = 0}).input()))
                path.addPath(pathThrough(loop, true));
        } catch (const std::exception&) {
            return;  // The preview meets the same failure, and reports it.
        }
        mailbox_.post([=, this] {
            if (key == key_) path_ = path;
            Q_EMIT changed();
        });
    });
}

}  // namespace edgewise
