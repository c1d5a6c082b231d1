#include "core/render/renderer.h"

#include "core/base/parallel.h"
#include "core/image/reduction.h"
#include "core/image/warp.h"
#include "core/render/step_stage.h"

namespace edgewise {
namespace {

StageRole roleOf(const Steps& steps, int index, int edited) {
    if (edited < 0) return StageRole::Export;
    if (index >= edited) return index == edited ? StageRole::Edited : StageRole::Downstream;
    // Steps that are switched off have no stage, so the edited step may read one further back.
    const bool feedsEdited = edited < std::ssize(steps) &&
                             std::none_of(&steps[index + 1], &steps[edited], std::mem_fn(&Step::isRendered));
    return feedsEdited ? StageRole::Input : StageRole::Upstream;
}

/// Builds the stages of a document, and returns the last.
std::shared_ptr<const Stage> pipelineOf(const Document& document, RenderCache& cache,
                                        const Renderer::Options& options, const Stage* solved) {
    std::shared_ptr<const Stage> last =
        Stage::forSource(document.source, cache, options.stop,
                         options.edited < 0 ? StageRole::Export : StageRole::Input, solved);
    const Steps steps = document.withFramingBound().steps;
    for (int i = 0; i < std::ssize(steps); ++i) {
        if (steps[i].isRendered())
            last = std::make_shared<StepStage>(last, steps[i], roleOf(steps, i, options.edited));
    }
    return last;
}

/// A raw file's name and facts with pixels that were developed from it. `how` tells their hash apart.
SharedAsset withPixels(const Source& raw, SharedImage colour, std::string_view how) {
    Asset asset{.name = raw->name, .picture = raw->picture, .hash = raw.hash().add(how)};
    asset.picture.colour = std::move(colour);
    asset.picture.raw.reset();
    return std::make_shared<const Asset>(std::move(asset));
}

}  // namespace

Renderer::Renderer(const Document& document, RenderCache& cache, Options options)
    : cache_(cache),
      options_(std::move(options)),
      framing_(document.framing()),
      hash_(document.hash()),
      solvedHash_(options_.solved ? options_.solved->hash() : hash_),
      solved_(options_.solved ? pipelineOf(*options_.solved, cache, options_, nullptr) : nullptr),
      last_(pipelineOf(document, cache, options_, solved_.get())) {
    cache.unpinAll();
}

Renderer::~Renderer() = default;

void Renderer::analyse() const {
    last_->reach();
}

const StepInput& Renderer::input() const {
    return *last_;
}

FindingsByStep Renderer::findings() const {
    FindingsByStep all;
    last_->collectFindings(all);
    return all;
}

bool Renderer::isCropped() const {
    return framing_.toSource != PixelMap() || framing_.size != last_->size();
}

PixelStream Renderer::stream(Rect region, int shrink) {
    if (!isCropped()) return {last_->reader(region, shrink), last_->alpha(region, shrink)};
    const PixelMap toSource = framing_.toSource.shrunk(shrink);
    if (hasAlpha() || toSource.preservesGrid()) return render(region, shrink);
    const Rect read = warpSource(toSource, region, last_->size().shrunk(shrink));
    return {warpingReader(last_->pixels(read, shrink), toSource), nullptr};
}

Pixels Renderer::render(Rect region, int shrink) {
    const StepInput& last = input();
    if (!isCropped()) return {last.pixels(region, shrink), last.alpha(region, shrink)};

    const PixelMap toSource = framing_.toSource.shrunk(shrink);
    const Rect read = warpSource(toSource, region, last.size().shrunk(shrink));
    const auto framed = [&](const SharedImage& image) {
        return image ? share(warpImage(*image, toSource, region, size().shrunk(shrink))) : nullptr;
    };
    return {framed(last.pixels(read, shrink)), framed(last.alpha(read, shrink))};
}

Size Renderer::tileSize() const {
    // A tile has at least this area for each thread.
    constexpr double kPixelsPerThread = 250'000;
    // A tile's least width and height in multiples of the steps' reach, so that margins stay a small share of
    // the work. Height costs memory, as the encoders take whole rows.
    constexpr int kReachesAcross = 24, kReachesDown = 12;
    const int side = int(std::sqrt(kPixelsPerThread * threadCount()));
    const int reach = std::min(last_->reach(), kLongestSide);
    return {std::max(side, kReachesAcross * reach), std::max(side, kReachesDown * reach)};
}

std::vector<Rect> Renderer::bandsOf(Size to, Rect region) const {
    const int rows = reductionSource(region, size(), to).height();
    return cutIntoTiles(region, 1, std::clamp(rows / tileSize().height, 1, region.height()));
}

void Renderer::renderBand(Size to, Rect band, const TileSink& sink, int margin) {
    const Size from = size();
    const int columns = reductionSource(band, from, to).width();
    const std::stop_token& stop = last_->stop();
    for (const Rect tile : cutIntoTiles(band, std::clamp(columns / tileSize().width, 1, band.width()), 1)) {
        throwIfStopped(stop);
        const Rect wanted = tile.grown(margin) & to.rect();
        Pixels pixels = render(reductionSource(wanted, from, to));
        if (to != from) {
            pixels.colour = share(reduceImage(*pixels.colour, to, wanted, pixels.alpha.get(), stop));
            if (pixels.alpha) pixels.alpha = share(reduceAlpha(*pixels.alpha, to, wanted, stop));
        }
        sink(pixels, tile);
    }
}

void Renderer::renderTiles(Size to, Rect region, const TileSink& sink) {
    for (const Rect band : bandsOf(to, region)) renderBand(to, band, sink);
}

SharedAsset developed(const Source& source, const std::stop_token& stop) {
    if (!source->picture.raw) return source.file;
    RenderCache cache(0);
    return withPixels(source, Renderer({source}, cache, {stop}).input().whole(1), "developed");
}

SharedAsset asShown(const Source& source, const std::stop_token& stop) {
    if (Document{source}.framing() == Framing{source->picture.size()}) return source.file;
    RenderCache cache(0);
    Renderer renderer({source}, cache, {stop});
    Image shown(renderer.size(), 3);
    renderer.renderTiles(shown.frame(), shown.bounds(),
                         [&](const Pixels& tile, Rect) { shown.paste(*tile.colour); });
    return withPixels(source, share(std::move(shown)), "shown");
}

}  // namespace edgewise
