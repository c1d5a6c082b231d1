#include "ui/panels/mask_thumbnails.h"

#include "core/base/background.h"
#include "core/edit/coverage.h"
#include "core/render/renderer.h"

namespace edgewise {
namespace {

QImage pictureOf(const Selection& mask, const StepInput& scene) {
    constexpr std::int64_t kPixels = 20'000;
    const SharedImage coverage = coverageOverview(mask, scene, scene.size().shrinkToFit(kPixels));
    QImage image(coverage->frame().width, coverage->frame().height, QImage::Format_Grayscale8);
    for (int y = 0; y < image.height(); ++y)
        std::ranges::transform(coverage->row(0, y), image.scanLine(y),
                               [](float share) { return uchar(255 * std::clamp(share, 0.F, 1.F)); });
    return image.scaled(72, 48, Qt::KeepAspectRatio, Qt::SmoothTransformation);
}

}  // namespace

void MaskThumbnails::follow(const Document& document) {
    struct Wanted {
        StepId id;
        Hash key;
    };
    std::vector<Wanted> wanted;
    std::map<StepId, Thumbnail> kept;
    Hash scene = document.source ? document.source->hash : Hash(), all;
    forEachStep(document.steps, [&](const Step& step) {
        if (!step.mask.empty()) {
            const Hash key = step.mask.hash().add(scene);
            kept[step.id] = pictures_[step.id];
            if (kept[step.id].key != key) wanted.push_back({step.id, key});
            all.add(key).add(std::uint64_t(step.id));
        }
        if (step.type->changesScene) scene.add(step.hash());
    });
    pictures_ = std::move(kept);
    if (std::exchange(requested_, all) == all) return;
    std::exchange(stop_, {}).request_stop();
    job_.run([=, this, stop = stop_.get_token()] {
        inBackground(10, [&] {
            for (const Wanted& each : wanted) {
                try {
                    Renderer renderer(document.scene(each.id), cache_, {stop, 0});
                    mailbox_.post(
                        [=, this, image = pictureOf(document.find(each.id)->mask, renderer.input())] {
                            if (!stop.stop_requested()) pictures_[each.id] = {each.key, image};
                            Q_EMIT changed();
                        });
                } catch (const std::exception&) {
                    break;  // It was stopped, or the preview meets the same failure and reports it.
                }
            }
            cache_.clear();
        });
    });
}

}  // namespace edgewise
