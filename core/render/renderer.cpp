#include "core/render/renderer.h"

#include "core/base/parallel.h"
#include "core/image/reduction.h"
#include "core/image/warp.h"
#include "core/render/stage.h"

namespace edgewise {

Renderer::Renderer(const Document& document, RenderCache& cache, Options options)
    : framing_(document.framing()) {
    cache.levelOut();
    stages_.push_back(Stage::forSource(document.source, cache, std::move(options.stop), options.edited >= 0));
    for (int i = 0; i < std::ssize(document.steps); ++i) {
        const Step& step = document.steps[i];
        if (i == options.edited) stages_.back()->favour();
        if (step.isRendered())
            stages_.push_back(std::make_unique<Stage>(*stages_.back(), step, i < options.edited));
    }
}

Renderer::~Renderer() = default;

void Renderer::analyse() const {
    stages_.back()->reach();
}

const StepInput& Renderer::input() const {
    return *stages_.back();
}

FindingsByStep Renderer::findings() const {
    FindingsByStep all;
    for (const auto& stage : stages_) {
        if (stage->step()) all[stage->step()->id] = stage->operation().findings;
    }
    return all;
}

Pixels Renderer::render(Rect region, int shrink) {
    const StepInput& last = input();
    if (framing_.toSource == Affine() && framing_.size == last.size())
        return {last.pixels(region, shrink), last.alpha(region, shrink)};

    const Affine toSource = framing_.toSource.between(shrink, shrink);
    const Rect read = warpSource(toSource, region, last.size().shrunk(shrink));
    const auto framed = [&](const SharedImage& image) {
        return image ? share(warpImage(*image, toSource, region, size().shrunk(shrink))) : nullptr;
    };
    return {framed(last.pixels(read, shrink)), framed(last.alpha(read, shrink))};
}

void Renderer::renderBands(Size to, Rect region, const std::function<void(const Pixels&, Rect)>& take) {
    const Size from = size();
    const Rect source = reductionSource(region, from, to);
    constexpr int kBandPixels = 2'000'000;
    const std::int64_t rows =
        std::max({256, kBandPixels / source.width(), 12 * std::min(stages_.back()->reach(), from.height)});
    const int bands = std::clamp(int(source.height() / rows), 1, region.height());
    for (const Rect band : cutIntoTiles(region, 1, bands)) {
        const std::stop_token& stop = stages_.back()->stop();
        throwIfStopped(stop);
        Pixels pixels = render(reductionSource(band, from, to));
        if (to != from) {
            pixels.colour = share(reduceImage(*pixels.colour, to, band, pixels.alpha.get(), stop));
            if (pixels.alpha) pixels.alpha = share(reduceAlpha(*pixels.alpha, to, band, stop));
        }
        take(pixels, band);
    }
}

SharedAsset developed(const Source& source, const std::stop_token& stop) {
    if (!source->picture.raw) return source.file;
    RenderCache cache(0);
    Asset asset{.name = source->name, .picture = source->picture, .hash = source.hash().add("developed")};
    asset.picture.colour = Renderer({source}, cache, {stop}).input().whole(1);
    asset.picture.raw.reset();
    return std::make_shared<const Asset>(std::move(asset));
}

}  // namespace edgewise
