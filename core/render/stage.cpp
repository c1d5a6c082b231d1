#include "core/render/stage.h"

#include "core/document/registry.h"
#include "core/edit/coverage.h"
#include "core/image/resample.h"
#include "core/image/rows.h"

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
        for (int c = 0; c < result.channels(); ++c) {
            const float* before = input.at(c, region.left, y);
            const std::span<float> after = result.row(c, y);
            for (std::size_t x = 0; x < after.size(); ++x)
                after[x] = before[x] + shares[x] * (after[x] - before[x]);
        }
    });
}

/// Where a step changes alpha too, the colours of its input and its result count by how opaque each is.
Image colourShares(const Image& newAlpha, const Image* oldAlpha, float opacity, const Image* mask) {
    return computeImage(newAlpha, 1, [&](int, int x, int y) {
        const float share = opacity * (mask ? (*mask)(0, x, y) : 1);
        const float now = share * newAlpha(0, x, y),
                    old = (1 - share) * (oldAlpha ? (*oldAlpha)(0, x, y) : 1);
        return now + old > 0 ? now / (now + old) : share;
    });
}

}  // namespace

Stage::Stage(SharedAsset file, RenderCache& cache, std::stop_token stop, bool kept)
    : file_(std::move(file)),
      cache_(cache),
      stop_(std::move(stop)),
      key_(file_->hash),
      kept_(kept),
      favoured_(kept) {}

Stage::Stage(const Stage& before, const Step& step, bool kept)
    : file_(before.file_),
      cache_(before.cache_),
      stop_(before.stop_),
      key_(before.key().add(step.hash())),
      kept_(kept),
      before_(&before),
      original_(before.original_),
      step_(step) {
    if (step.view) step_->set(step.view->settings);
}

std::unique_ptr<Stage> Stage::forSource(const Source& source, RenderCache& cache, std::stop_token stop,
                                        bool kept) {
    auto file = std::make_unique<Stage>(source.file, cache, std::move(stop), kept);
    const std::shared_ptr<const Step> development = withDevelopment(source).development;
    if (!development) return file;
    const auto developedBy = [&](const Step& step) {
        auto stage = std::make_unique<Stage>(*file, step, kept);
        stage->original_ = stage.get();
        stage->favoured_ = kept;
        return stage;
    };
    // Selections follow the photo as it first opened, so they stay put while its development changes.
    auto result = developedBy(*development);
    if (const Step plain(*development->type); plain.hash() != development->hash())
        result->original_ = result->owned_.emplace_back(developedBy(plain)).get();
    result->owned_.push_back(std::move(file));
    return result;
}

std::unique_ptr<StepInput> Stage::open(const Source& other) const {
    return forSource(other, cache_, stop_, original().kept_);
}

std::shared_ptr<const void> Stage::recall(Hash key, const std::function<Kept()>& make) const {
    return cache_.recall(key, make);
}

/// A change of mask or opacity needs no new analysis.
const Operation& Stage::operation() const {
    if (operation_) return *operation_;
    const Hash key = before_->key().add("analysis").add(step_->type->key).add(step_->type->version);
    operation_ =
        remember(step_->values().hash().add(key), [&] { return step_->type->analyse(*step_, *before_); });
    return *operation_;
}

SharedImage Stage::pixels(Rect region, int shrink) const {
    if (!before_ && shrink == 1) return photo().colour.part(region & size().rect(), stop_);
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

bool Stage::changesAlpha() const {
    return step_ && step_->type->changesAlpha && operation().renderAlpha;
}

bool Stage::hasAlpha() const {
    return changesAlpha() || (before_ ? before_->hasAlpha() : photo().alpha != nullptr);
}

SharedImage Stage::alpha(Rect region, int shrink) const {
    if (before_ && !changesAlpha()) return before_->alpha(region, shrink);
    if (!before_ && (!photo().alpha || shrink == 1)) return photo().alpha;
    return cached(key().add("alpha").add(shrink), region & size().shrunk(shrink).rect(),
                  [&](Rect part) { return makeAlpha(part, shrink); });
}

Image Stage::make(Rect region, int shrink) const {
    throwIfStopped(stop_);
    if (!before_) return photo().colour.shrunk(shrink, region, photo().alpha.get(), stop_);
    Image result = operation().render ? operation().render(*before_, region, shrink)
                                      : before_->pixels(region, shrink)->copy(region);
    if (isPartial()) {
        auto opacity = float(step_->opacity);
        SharedImage shares = mask(region, shrink);
        if (changesAlpha()) {
            shares = share(colourShares(operation().renderAlpha(*before_, region, shrink),
                                        before_->alpha(region, shrink).get(), std::exchange(opacity, 1),
                                        shares.get()));
        }
        blend(result, *before_->pixels(region, shrink), opacity, shares.get());
    }
    if (step_->view && step_->view->show) step_->view->show(result, *before_->pixels(region, shrink));
    for (const Stage* stage = before_; stage; stage = stage->before_) stage->last_.reset();
    return result;
}

Image Stage::makeAlpha(Rect region, int shrink) const {
    throwIfStopped(stop_);
    if (!before_) return shrinkImage(*photo().alpha, shrink, region, nullptr, stop_);
    Image result = operation().renderAlpha(*before_, region, shrink);
    if (!isPartial()) return result;
    const SharedImage old = before_->hasAlpha() ? before_->alpha(region, shrink)
                                                : share(filledImage(region, result.frame(), 1, 1));
    blend(result, *old, float(step_->opacity), mask(region, shrink).get());
    return result;
}

SharedImage Stage::mask(Rect region, int shrink) const {
    if (step_->mask.empty()) return nullptr;
    return original().cached(original().key().add(step_->mask.hash()).add(shrink), region,
                             [&](Rect part) { return renderCoverage(step_->mask, *before_, part, shrink); });
}

SharedImage Stage::cached(Hash key, Rect region, const std::function<Image(Rect)>& makePart) const {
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

}  // namespace edgewise
