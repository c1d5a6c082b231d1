#include "core/render/stage.h"

#include "core/document/registry.h"
#include "core/edit/coverage.h"
#include "core/image/mixing.h"
#include "core/image/resample.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// Rectangles that hold what the pieces leave uncovered. Each costs a margin, so there are few.
std::vector<Rect> uncovered(Rect region, const std::vector<SharedImage>& pieces) {
    std::vector<Rect> gaps{region};
    for (const SharedImage& piece : pieces) {
        for (const Rect gap : std::exchange(gaps, {})) {
            const Rect have = piece->bounds() & gap;
            if (have.empty()) {
                gaps.push_back(gap);
                continue;
            }
            for (const Rect rest : gap.without(have)) {
                if (!rest.empty()) gaps.push_back(rest);
            }
        }
    }
    constexpr std::size_t kMostGaps = 4;
    Rect around;
    std::int64_t area = 0;
    for (const Rect gap : gaps) {
        around = around | gap;
        area += gap.area();
    }
    return gaps.size() > kMostGaps || 2 * area > around.area() ? std::vector{around} : gaps;
}

/// Around the pixels of `region` that are not 0.
Rect boundsOfMask(const Image& mask, Rect region) {
    Rect bounds;
    for (int y = region.top; y < region.bottom; ++y) {
        const float* row = mask.at(0, region.left, y);
        int left = 0, right = region.width();
        while (left < right && row[left] == 0) ++left;
        while (left < right && row[right - 1] == 0) --right;
        bounds = bounds | Rect{region.left + left, y, region.left + right, y + 1};
    }
    return bounds;
}

/// Sets `result`, which may be `after` itself, to a share of the way from `before` to `after`.
void blend(const Image& before, const Image& after, float share, const Image* mask, Image& result) {
    const Rect region = result.bounds();
    parallelRows(region.top, region.bottom, [&](int y) {
        const float* shares = mask ? mask->at(0, region.left, y) : nullptr;
        for (int c = 0; c < result.channels(); ++c)
            mixRows(before.at(c, region.left, y), after.at(c, region.left, y), share, shares,
                    result.row(c, y));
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
      scene_(step.type->changesScene ? this : before.scene_),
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
        memoize(step_->values().hash().add(key), [&] { return step_->type->analyse(*step_, *before_); });
    return *operation_;
}

SharedImage Stage::pixels(Rect region, int shrink) const {
    if (before_ && !operation().render && !step_->view) return before_->pixels(region, shrink);
    // A region that creeps would otherwise fill the cache with slivers.
    constexpr int kBlock = 32;
    const Rect all = size().shrunk(shrink).rect();
    region =
        (!before_ && kept_ && shrink > 1 ? (region & all).shrunk(kBlock).enlarged(kBlock) : region) & all;
    const bool atHand = last_ && lastShrink_ == shrink && last_->bounds().contains(region);
    if (!atHand) {
        last_.reset();
        // The file's own pixels unpack faster than fresh memory could be had for them.
        last_ = !before_ && shrink == 1 ? photo().colour.part(region, stop_)
                                        : cached(key().add(shrink), region, keeping(),
                                                 [&](Rect part) { return make(part, shrink); });
    }
    lastShrink_ = shrink;
    return last_;
}

bool Stage::changesAlpha() const {
    return step_ && step_->type->changesAlpha && (step_->type->cutsOut || before_->hasAlpha()) &&
           operation().renderAlpha;
}

bool Stage::hasAlpha() const {
    return changesAlpha() || (before_ ? before_->hasAlpha() : photo().alpha != nullptr);
}

SharedImage Stage::alpha(Rect region, int shrink) const {
    if (before_ && !changesAlpha()) return before_->alpha(region, shrink);
    if (!before_ && (!photo().alpha || shrink == 1)) return photo().alpha;
    return cached(key().add("alpha").add(shrink), region & size().shrunk(shrink).rect(), keeping(),
                  [&](Rect part) { return makeAlpha(part, shrink); });
}

Image Stage::make(Rect region, int shrink) const {
    throwIfStopped(stop_);
    if (!before_) return photo().colour.shrunk(shrink, region, photo().alpha.get(), stop_);
    Image result = step_->mask.empty() ? makeMixed(region, shrink, nullptr) : makeMasked(region, shrink);
    if (step_->view && step_->view->show) step_->view->show(result, *before_->pixels(region, shrink));
    for (const Stage* stage = before_; stage; stage = stage->before_) stage->last_.reset();
    return result;
}

Image Stage::makeMixed(Rect region, int shrink, const Image* mask) const {
    const Operation& made = operation();
    if (!made.render) return before_->pixels(region, shrink)->copy(region);
    if (mask && step_->unmixes()) return makeUnmixed(region, shrink, *mask);
    float part = made.mix * float(step_->opacity);
    const bool isPlain = part == 1 && !mask;

    Hash renderKey = before_->key().add("rendered").add(step_->type->key).add(step_->type->version);
    renderKey.add(made.renderKey.value_or(step_->values().hash()));
    const auto render = [&](Rect piece) { return made.render(*before_, piece, shrink); };
    // Keeping it costs time and memory, so that waits until it is seen to pay.
    const bool keeps = edited_ && (cache_.isBeingRemixed(renderKey, key_) || made.isSlow);
    const SharedImage kept =
        keeps ? cached(renderKey.add(shrink), region, Keeping::Favoured, render) : nullptr;
    if (isPlain) return kept ? kept->copy(region) : render(region);
    if (made.renderMixed && !kept && !mask) return made.renderMixed(*before_, region, shrink, part);

    Image result = kept ? kept->blank(region, 3) : render(region);
    Image shares;
    if (changesAlpha()) {
        shares = colourShares(made.renderAlpha(*before_, region, shrink),
                              before_->alpha(region, shrink).get(), float(step_->opacity), mask);
        mask = &shares;
        part = made.mix;
    }
    blend(*before_->pixels(region, shrink), kept ? *kept : result, part, mask, result);
    return result;
}

/// What the operation does to the masked thing's own colours is added to the photo by that thing's share.
Image Stage::makeUnmixed(Rect region, int shrink, const Image& mask) const {
    Stage own(file_, cache_, stop_, false);
    own.last_ = share(ownColoursOf(step_->mask, mask.copy(region), *before_, shrink));
    own.lastShrink_ = shrink;
    const Image changed = operation().render(own, region, shrink);
    const SharedImage photo = before_->pixels(region, shrink);
    const float part = operation().mix * float(step_->opacity);
    return computeImage(changed, 3, [&](int c, int x, int y) {
        return (*photo)(c, x, y) + part * mask(0, x, y) * (changed(c, x, y) - (*own.last_)(c, x, y));
    });
}

/// The operation runs only where the mask lets something through.
Image Stage::makeMasked(Rect region, int shrink) const {
    constexpr int kRounding = 4;  // Pixels by which a shrunk mask may overstep its bounds.
    const Rect possible = boundsOf(step_->mask, size()).shrunk(shrink).grown(kRounding) & region;
    const SharedImage shares = possible.empty() ? nullptr : mask(possible, shrink);
    const Rect active = shares ? boundsOfMask(*shares, possible) : Rect();
    if (active == region) return makeMixed(region, shrink, shares.get());

    // One request serves the copy and the operation, so that earlier steps do not run twice.
    const int margin = active.empty() ? 0 : divideUp(step_->spread().value_or(0), shrink);
    Image result = before_->pixels(region | active.grown(margin), shrink)->copy(region);
    if (!active.empty()) result.paste(makeMixed(active, shrink, shares.get()));
    return result;
}

Image Stage::makeAlpha(Rect region, int shrink) const {
    throwIfStopped(stop_);
    if (!before_) return shrinkImage(*photo().alpha, shrink, region, nullptr, stop_);
    Image result = operation().renderAlpha(*before_, region, shrink);
    if (!isPartial()) return result;
    const SharedImage old = before_->hasAlpha() ? before_->alpha(region, shrink)
                                                : share(filledImage(region, result.frame(), 1, 1));
    blend(*old, result, float(step_->opacity), mask(region, shrink).get(), result);
    return result;
}

SharedImage Stage::mask(Rect region, int shrink) const {
    if (step_->mask.empty()) return nullptr;
    return original().cached(before_->scene().key().add(step_->mask.hash()).add(shrink), region,
                             original().keeping(),
                             [&](Rect part) { return renderCoverage(step_->mask, *before_, part, shrink); });
}

Stage::Keeping Stage::keeping() const {
    if (favoured_) return Keeping::Favoured;
    const bool isSlow = operation_ && operation_->isSlow && !edited_ && original().kept_;
    return kept_ || isSlow ? Keeping::IfThereIsRoom : Keeping::No;
}

SharedImage Stage::cached(Hash key, Rect region, Keeping keeping,
                          const std::function<Image(Rect)>& makePart) const {
    const bool pinned = keeping == Keeping::Favoured;
    std::vector<SharedImage> pieces = cache_.pieces(key, region, pinned);
    for (const Rect missing : uncovered(region, pieces)) {
        pieces.push_back(share(makePart(missing)));
        if (keeping != Keeping::No) cache_.addPiece(key, pieces.back(), pinned);
    }
    for (const SharedImage& piece : pieces) {
        if (piece->bounds().contains(region)) return piece;
    }
    Image joined = pieces.front()->blank(region, pieces.front()->channels());
    for (const SharedImage& piece : pieces) joined.paste(*piece);
    return share(std::move(joined));
}

}  // namespace edgewise
