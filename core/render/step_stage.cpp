#include "core/render/step_stage.h"

#include "core/edit/coverage.h"
#include "core/image/mixing.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// The bounding box of the pixels of `region` that are not 0.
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

/// result = before + share * mask * (after - before). `result` may be `after` itself, and `mask` may be null.
void blend(const Image& before, const Image& after, float share, const Image* mask, Image& result) {
    const Rect region = result.bounds();
    parallelRows(region.top, region.bottom, [&](int y) {
        const float* shares = mask ? mask->at(0, region.left, y) : nullptr;
        for (int c = 0; c < result.channels(); ++c)
            mixRows(before.at(c, region.left, y), after.at(c, region.left, y), share, shares,
                    result.row(c, y));
    });
}

/// The share of the result's colour in each pixel, for a step that changes alpha too. Input and result are
/// weighted by their alphas, as in blending premultiplied colours.
Image colourShares(const Image& newAlpha, const Image* oldAlpha, float opacity, const Image* mask) {
    return computeImage(newAlpha, 1, [&](int, int x, int y) {
        const float share = opacity * (mask ? (*mask)(0, x, y) : 1);
        const float now = share * newAlpha(0, x, y),
                    old = (1 - share) * (oldAlpha ? (*oldAlpha)(0, x, y) : 1);
        return now + old > 0 ? now / (now + old) : share;
    });
}

/// A stage with the alpha of `input` but the given colours, so that an operation can be run on those.
class SubstituteStage final : public Stage {
public:
    SubstituteStage(const Stage& input, SharedImage colours, Hash key)
        : Stage(input.context(), key), input_(input), colours_(std::move(colours)) {}

    SharedImage alpha(Rect region, int shrink) const override { return input_.alpha(region, shrink); }
    bool hasAlpha() const override { return input_.hasAlpha(); }

private:
    SharedImage produce(Rect, int) const override { return colours_; }

    const Stage& input_;
    SharedImage colours_;
};

}  // namespace

StepStage::StepStage(std::shared_ptr<const Stage> input, const Step& step, StageRole role)
    : Stage(input->context(), input->key().add(step.hash())),
      input_(std::move(input)),
      step_(step),
      role_(role),
      original_(&input_->original()),
      scene_(step.type->changesScene ? this : &input_->scene()) {
    if (step.view) step_.set(step.view->settings);
}

std::unique_ptr<Stage> StepStage::forDevelopment(const std::shared_ptr<const Stage>& file,
                                                 const Step& development) {
    auto stage = std::make_unique<StepStage>(file, development, file->context().sourceRole);
    // Selections look at the default development, so they stay put while its settings change.
    if (const Step defaults(*development.type); defaults.hash() != development.hash())
        stage->defaultDevelopment_ = forDevelopment(file, defaults);
    stage->original_ = stage->scene_ =
        stage->defaultDevelopment_ ? stage->defaultDevelopment_.get() : stage.get();
    return stage;
}

void StepStage::collectFindings(FindingsByStep& findings) const {
    input_->collectFindings(findings);
    findings[step_.id] = operation().findings;
}

void StepStage::releaseLastResult() const {
    Stage::releaseLastResult();
    input_->releaseLastResult();
}

const Operation& StepStage::operation() const {
    if (operation_) return *operation_;
    // The mask and the opacity are not in the key, so changing them needs no new analysis.
    const Hash key = input_->key().add("analysis").add(step_.type->key).add(step_.type->version);
    operation_ = memoize(step_.values().hash().add(key), [&] { return step_.type->analyse(step_, *input_); });
    return *operation_;
}

bool StepStage::changesAlpha() const {
    return step_.type->changesAlpha && (step_.type->cutsOut || input_->hasAlpha()) && operation().renderAlpha;
}

SharedImage StepStage::pixels(Rect region, int shrink) const {
    return operation().render || step_.view ? Stage::pixels(region, shrink) : input_->pixels(region, shrink);
}

SharedImage StepStage::alpha(Rect region, int shrink) const {
    if (!changesAlpha()) return input_->alpha(region, shrink);
    return context().cache.region(key().add("alpha").add(shrink), region & size().shrunk(shrink).rect(),
                                  retention(), [&](Rect part) { return renderAlpha(part, shrink); });
}

SharedImage StepStage::produce(Rect region, int shrink) const {
    return context().cache.region(key().add(shrink), region, retention(), [&](Rect part) {
        throwIfStopped(stop());
        Image result = step_.mask.empty() ? renderBlended(part, shrink, nullptr) : renderMasked(part, shrink);
        if (step_.view && step_.view->show) step_.view->show(result, *input_->pixels(part, shrink));
        input_->releaseLastResult();
        return result;
    });
}

Image StepStage::renderMasked(Rect region, int shrink) const {
    constexpr int kRounding = 4;  // Pixels by which a shrunk mask may overstep its bounds.
    const Rect possible = boundsOf(step_.mask, size()).shrunk(shrink).grown(kRounding) & region;
    const SharedImage coverage = possible.empty() ? nullptr : mask(possible, shrink);
    const Rect active = coverage ? boundsOfMask(*coverage, possible) : Rect();
    if (active == region) return renderBlended(region, shrink, coverage.get());

    // One request serves the copy and the operation, so that earlier steps do not run twice.
    const int margin = active.empty() ? 0 : divideUp(step_.spread().value_or(0), shrink);
    Image result = input_->pixels(region | active.grown(margin), shrink)->copy(region);
    if (!active.empty()) result.paste(renderBlended(active, shrink, coverage.get()));
    return result;
}

Image StepStage::renderBlended(Rect region, int shrink, const Image* mask) const {
    const Operation& analysed = operation();
    if (!analysed.render) return input_->pixels(region, shrink)->copy(region);
    if (mask && step_.unmixes()) return renderUnmixed(region, shrink, *mask);
    float weight = analysed.mix * float(step_.opacity);

    Hash renderKey = input_->key().add("rendered").add(step_.type->key).add(step_.type->version);
    renderKey.add(analysed.renderKey.value_or(step_.values().hash()));
    const auto render = [&](Rect piece) { return analysed.render(*input_, piece, shrink); };
    // Caching the result before it is blended costs time and memory. That pays only if the operation is slow,
    // or while a slider changes nothing but the blend.
    RenderCache& cache = context().cache;
    const bool isWorthCaching =
        role_ == StageRole::Edited && (cache.detectBlendOnlyEdit(renderKey, key()) || analysed.isSlow);
    const SharedImage cached =
        isWorthCaching ? cache.region(renderKey.add(shrink), region, Retention::Pinned, render) : nullptr;
    if (weight == 1 && !mask) return cached ? cached->copy(region) : render(region);
    if (analysed.renderMixed && !cached && !mask)
        return analysed.renderMixed(*input_, region, shrink, weight);

    Image result = cached ? cached->blank(region, 3) : render(region);
    Image shares;
    if (changesAlpha()) {
        shares = colourShares(analysed.renderAlpha(*input_, region, shrink),
                              input_->alpha(region, shrink).get(), float(step_.opacity), mask);
        mask = &shares;
        weight = analysed.mix;
    }
    blend(*input_->pixels(region, shrink), cached ? *cached : result, weight, mask, result);
    return result;
}

Image StepStage::renderUnmixed(Rect region, int shrink, const Image& mask) const {
    const SharedImage foreground = share(subjectColoursOf(step_.mask, mask.copy(region), *input_, shrink));
    const Image changed = operation().render(
        SubstituteStage(*input_, foreground, input_->key().add(step_.mask.hash())), region, shrink);
    const SharedImage before = input_->pixels(region, shrink);
    const float weight = operation().mix * float(step_.opacity);
    return computeImage(changed, 3, [&](int c, int x, int y) {
        return (*before)(c, x, y) + weight * mask(0, x, y) * (changed(c, x, y) - (*foreground)(c, x, y));
    });
}

Image StepStage::renderAlpha(Rect region, int shrink) const {
    throwIfStopped(stop());
    Image result = operation().renderAlpha(*input_, region, shrink);
    if (step_.opacity == 1 && step_.mask.empty()) return result;
    const SharedImage before =
        input_->hasAlpha() ? input_->alpha(region, shrink) : share(filledImage(region, result.frame(), 1, 1));
    blend(*before, result, float(step_.opacity), mask(region, shrink).get(), result);
    return result;
}

SharedImage StepStage::mask(Rect region, int shrink) const {
    if (step_.mask.empty()) return nullptr;
    // A mask depends on the scene and on no other step's sliders, so it is cached like the photo itself.
    return context().cache.region(
        input_->scene().key().add(step_.mask.hash()).add(shrink), region, retentionFor(context().sourceRole),
        [&](Rect part) { return renderCoverage(step_.mask, *input_, part, shrink); });
}

}  // namespace edgewise
