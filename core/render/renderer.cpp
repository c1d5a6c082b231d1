#include "core/render/renderer.h"

#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/image/warp.h"
#include "core/selections/coverage.h"

namespace edgewise {
namespace {

/// The bounding box of what the pieces leave uncovered, or a little more.
Rect uncovered(Rect region, const std::vector<SharedImage>& pieces) {
    for (Rect before; before != region;) {
        before = region;
        for (const SharedImage& piece : pieces) {
            const Rect have = piece->bounds() & region;
            if (have == region) return {};
            if (have.width() == region.width() && have.top == region.top)
                region.top = have.bottom;
            else if (have.width() == region.width() && have.bottom == region.bottom)
                region.bottom = have.top;
            else if (have.height() == region.height() && have.left == region.left)
                region.left = have.right;
            else if (have.height() == region.height() && have.right == region.right)
                region.right = have.left;
        }
    }
    return region;
}

/// Without a mask, all of the result counts.
void blend(Image& result, const Image& input, float opacity, const Image* mask) {
    const Rect region = result.bounds();
    parallelRows(region.top, region.bottom, [&](int y) {
        std::vector<float> shares(region.width(), opacity);
        for (int x = 0; mask && x < region.width(); ++x) shares[x] *= (*mask)(0, region.left + x, y);
        for (int c = 0; c < 3; ++c) {
            const float* before = input.at(c, region.left, y);
            const std::span<float> after = result.row(c, y);
            for (std::size_t x = 0; x < after.size(); ++x)
                after[x] = before[x] + shares[x] * (after[x] - before[x]);
        }
    });
}

}  // namespace

/// The picture after some steps. Each stage pulls what it needs from the one before.
class Renderer::Stage final : public StepInput {
public:
    Stage(SharedAsset source, RenderCache& cache, std::stop_token stop, bool kept)
        : source_(std::move(source)),
          cache_(cache),
          stop_(std::move(stop)),
          key_(source_->hash),
          kept_(kept),
          favoured_(kept) {}

    Stage(const Stage& before, const Step& step, bool kept)
        : source_(before.source_),
          cache_(before.cache_),
          stop_(before.stop_),
          key_(before.key().add(step.hash())),
          kept_(kept),
          before_(&before),
          step_(step) {
        if (step.view) step_->set(step.view->settings);
    }

    void favour() { favoured_ = true; }

    std::unique_ptr<StepInput> open(SharedAsset other) const override {
        return std::make_unique<Stage>(std::move(other), cache_, stop_, original().kept_);
    }
    const Stage& original() const override { return before_ ? before_->original() : *this; }
    const Picture& photo() const override { return source_->picture; }
    const std::stop_token& stop() const override { return stop_; }
    Hash key() const override { return key_; }

    SharedImage pixels(Rect region, int shrink) const override {
        if (!before_ && shrink == 1) return photo().colour;
        if (before_ && !operation().render && !step_->view) return before_->pixels(region, shrink);
        region = region & size().shrunk(shrink).rect();
        const bool atHand = last_ && lastShrink_ == shrink && last_->bounds().contains(region);
        if (!atHand) {
            last_.reset();
            last_ = cached(key().add(shrink), region, [&](Rect part) { return make(part, shrink); });
        }
        lastShrink_ = shrink;
        return last_;
    }

    SharedImage alpha(Rect region, int shrink) const override {
        if (before_) return before_->alpha(region, shrink);
        if (!photo().alpha || shrink == 1) return photo().alpha;
        return cached(key().add("alpha").add(shrink), region & size().shrunk(shrink).rect(),
                      [&](Rect part) { return shrinkImage(*photo().alpha, shrink, part, nullptr, stop_); });
    }

    int reach() const { return before_ ? before_->reach() + operation().reach : 0; }

private:
    std::shared_ptr<const void> recall(Hash key, const std::function<Kept()>& make) const override {
        return cache_.recall(key, make);
    }

    const Operation& operation() const {
        if (!operation_)
            operation_ =
                remember(key().add("analysis"), [&] { return step_->type->analyse(*step_, *before_); });
        return *operation_;
    }

    Image make(Rect region, int shrink) const {
        throwIfStopped(stop_);
        if (!before_) return shrinkImage(*photo().colour, shrink, region, photo().alpha.get(), stop_);
        Image result = operation().render ? operation().render(*before_, region, shrink)
                                          : before_->pixels(region, shrink)->copy(region);
        if (step_->opacity < 1 || !step_->mask.empty()) {
            blend(result, *before_->pixels(region, shrink), float(step_->opacity),
                  mask(region, shrink).get());
        }
        if (step_->view && step_->view->show) step_->view->show(result, *before_->pixels(region, shrink));
        for (const Stage* stage = before_; stage; stage = stage->before_) stage->last_.reset();
        return result;
    }

    SharedImage mask(Rect region, int shrink) const {
        if (step_->mask.empty()) return nullptr;
        return original().cached(
            original().key().add(step_->mask.hash()).add(shrink), region,
            [&](Rect part) { return renderCoverage(step_->mask, *before_, part, shrink); });
    }

    /// Makes only the part of `region` that the cache lacks, as after a pan or a change of radius.
    SharedImage cached(Hash key, Rect region, const std::function<Image(Rect)>& makePart) const {
        std::vector<SharedImage> pieces = cache_.pieces(key, region, favoured_);
        if (const Rect missing = uncovered(region, pieces); !missing.empty()) {
            pieces.push_back(share(makePart(missing)));
            if (kept_ || (operation_ && operation_->isSlow && original().kept_))
                cache_.addPiece(key, pieces.back(), favoured_);
        }
        for (const SharedImage& piece : pieces) {
            if (piece->bounds().contains(region)) return piece;
        }
        Image joined = pieces.front()->blank(region, pieces.front()->channels());
        for (const SharedImage& piece : pieces) joined.paste(*piece);
        return share(std::move(joined));
    }

    SharedAsset source_;
    RenderCache& cache_;
    std::stop_token stop_;
    Hash key_;
    bool kept_, favoured_ = false;
    const Stage* before_ = nullptr;
    std::optional<Step> step_;
    mutable std::shared_ptr<const Operation> operation_;
    mutable SharedImage last_;  ///< Blending asks again for what the operation has just read; then it goes.
    mutable int lastShrink_ = 0;
};

Renderer::Renderer(const Document& document, RenderCache& cache, Options options)
    : framing_(document.framing()) {
    cache.levelOut();
    stages_.push_back(
        std::make_unique<Stage>(document.source, cache, std::move(options.stop), options.edited >= 0));
    for (int i = 0; i < std::ssize(document.steps); ++i) {
        const Step& step = document.steps[i];
        if (i == options.edited) stages_.back()->favour();
        if (step.enabled && step.opacity > 0 && step.type->analyse)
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
            if (pixels.alpha) pixels.alpha = share(reduceImage(*pixels.alpha, to, band, nullptr, stop));
        }
        take(pixels, band);
    }
}

}  // namespace edgewise
