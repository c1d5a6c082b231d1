#include "core/render/stage.h"

#include "core/document/registry.h"
#include "core/image/resample.h"
#include "core/render/step_stage.h"

namespace edgewise {

std::unique_ptr<Stage> Stage::forSource(const Source& source, RenderCache& cache, std::stop_token stop,
                                        StageRole role, const Stage* solved) {
    auto file = std::make_unique<FileStage>(Context{source.file, cache, std::move(stop), role, solved});
    const std::shared_ptr<const Step> development = withDevelopment(source).development;
    if (!development) return file;
    return StepStage::forDevelopment(std::move(file), *development);
}

std::unique_ptr<StepInput> Stage::open(const Source& other) const {
    return forSource(other, context_.cache, context_.stop, context_.sourceRole);
}

std::shared_ptr<const StepInput> Stage::through(const Steps& steps) const {
    const StageRole role = context_.sourceRole == StageRole::Export ? StageRole::Export : StageRole::Upstream;
    std::shared_ptr<const Stage> last(std::shared_ptr<void>(), this);
    for (const Step& step : steps) {
        if (step.isRendered()) last = std::make_shared<StepStage>(last, step, role);
    }
    return last;
}

std::shared_ptr<const void> Stage::findOrMake(Hash key, const std::function<Cached()>& make) const {
    return context_.cache.findOrMake(key, make);
}

SharedImage Stage::pixels(Rect region, int shrink) const {
    region = region & size().shrunk(shrink).rect();
    if (!lastResultCovers(region, shrink)) {
        lastResult_.reset();  // First, so that its memory can serve the new one.
        lastResult_ = produce(region, shrink);
        lastShrink_ = shrink;
    }
    return lastResult_;
}

SharedImage Stage::keep(Hash key, Rect region, const std::function<Image(Rect)>& make) const {
    return context_.cache.region(key, region, retentionFor(context_.sourceRole), make);
}

RunFunction FileStage::reader(Rect region, int shrink) const {
    return shrink == 1 && !photo().colour.isComputed() ? photo().colour.reader()
                                                       : Stage::reader(region, shrink);
}

SharedImage FileStage::produce(Rect region, int shrink) const {
    // At full size, unpacking the file's samples again is faster than caching them as floats.
    if (shrink == 1 && !photo().colour.isComputed()) return photo().colour.part(region, stop());
    // Whole blocks are cached. A region that moves a little in each frame would otherwise leave many slivers.
    constexpr int kBlock = 32;
    const Retention retention = retentionFor(context().sourceRole);
    if (retention != Retention::None)
        region = region.shrunk(kBlock).enlarged(kBlock) & size().shrunk(shrink).rect();
    return context().cache.region(key().add(shrink), region, retention, [&](Rect part) {
        return photo().colour.shrunk(shrink, part, photo().alpha.get(), stop());
    });
}

SharedImage FileStage::alpha(Rect region, int shrink) const {
    if (!hasAlpha() || shrink == 1) return photo().alpha;
    return context().cache.region(key().add("alpha").add(shrink), region & size().shrunk(shrink).rect(),
                                  retentionFor(context().sourceRole), [&](Rect part) {
                                      return shrinkImage(*photo().alpha, shrink, part, nullptr, stop());
                                  });
}

}  // namespace edgewise
