#include "core/render/step_stage.h"

#include "core/composite/pasted_object.h"
#include "core/document/change.h"
#include "core/edit/coverage.h"
#include "core/image/mixing.h"
#include "core/image/rows.h"
#include "core/render/stand_in.h"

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

bool isAllZero(const float* values, std::size_t count) {
    return std::all_of(values, values + count, [](float value) { return value == 0; });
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

/// Blends a step's result into runs of its input: before + weight * mask * (after - before).
struct Blend {
    /// `change` turns a run of the input into the result. If there is a layer, it only reads that.
    SharedImage layer;
    RunFunction change;
    float weight;
    SharedImage mask;
    /// If given, `change` acts on the input plus this, which is then taken off again.
    SharedImage offsets;

    void operator()(const PixelRun& run) const {
        const float* shares = mask ? mask->at(0, run.x, run.y) : nullptr;
        if (!shares && weight == 1) return change(run);
        if (shares && isAllZero(shares, run.size())) return;
        RunBuffer buffer;
        PixelRun after{};
        if (!layer) {
            after = buffer.copyOf(run);
            addOffsets(after, 1);
            change(after);
            addOffsets(after, -1);
        }
        for (int c = 0; c < 3; ++c)
            mixRows(run.rgb[c].data(), layer ? layer->at(c, run.x, run.y) : after.rgb[c].data(), weight,
                    shares, run.rgb[c]);
    }

    void addOffsets(const PixelRun& run, float sign) const {
        for (int c = 0; offsets && c < 3; ++c) {
            const float* offset = offsets->at(c, run.x, run.y);
            for (float& value : run.rgb[c]) value += sign * *offset++;
        }
    }
};

/// The step's stage in the solved document, if the step or its input has changed since.
const StepStage* solvedStageOf(const Step& step, const Stage& input) {
    const StepStage* solved = input.context().solved ? input.context().solved->find(step) : nullptr;
    return solved && solved->key() != input.key().add(step.hash()) ? solved : nullptr;
}

/// A stage that a gesture has changed may not give the real pixels, so it must not have their key.
Hash stageKey(const Stage& input, const Step& step, const StepStage* solved) {
    Hash key = input.key().add(step.hash());
    return solved ? key.add(solved->key()) : key;
}

}  // namespace

StepStage::StepStage(const std::shared_ptr<const Stage>& input, const Step& step, StageRole role)
    : StepStage(input, step, role, solvedStageOf(step, *input)) {}

StepStage::StepStage(std::shared_ptr<const Stage> input, const Step& step, StageRole role,
                     const StepStage* solved)
    : Stage(input->context(), stageKey(*input, step, solved)),
      input_(std::move(input)),
      step_(step),
      role_(role),
      extent_(step.view ? size().rect() : extentOf(step, size())),
      solved_(solved),
      original_(&input_->original()),
      scene_(step.type->changesScene ? this : &input_->scene()) {
    if (step.view) step_.set(step.view->settings);
    constexpr std::size_t kRecentBytes = 128 << 20;  // A few tiles of each of several steps.
    if (const auto* before = dynamic_cast<const StepStage*>(input_.get())) recent_ = before->recent_;
    isStacked_ = step.type->changesAlpha && recent_;
    if (step.type->changesAlpha && !recent_) recent_ = std::make_shared<RenderCache>(kRecentBytes);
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
    if (step_.attached().empty()) return;
    withSourceOf(step_, analysedInput(), [&](const StepInput& source) {
        FindingsByStep own;
        dynamic_cast<const Stage&>(*objectPicture(step_, source)).collectFindings(own);
        findings.merge(own);
    });
}

const StepStage* StepStage::find(const Step& step) const {
    return step.id == step_.id && step.type == step_.type ? this : input_->find(step);
}

Fidelity StepStage::fidelity() const {
    const bool isGlobal = operation().kind == Operation::Kind::Global;
    const bool isHeld = analysedInput().key() != input_->key();
    return std::max(input_->fidelity(), standsIn_ ? (isGlobal ? Fidelity::Unsolved : Fidelity::StandIn)
                                        : isHeld  ? Fidelity::Held
                                                  : Fidelity::Real);
}

float StepStage::noiseLeft() const {
    // Outside a mask, all of it is left.
    return input_->noiseLeft() *
           (step_.mask.empty() ? std::lerp(1.F, operation().noiseLeft, float(step_.opacity)) : 1);
}

void StepStage::releaseLastResult() const {
    Stage::releaseLastResult();
    input_->releaseLastResult();
}

const Operation& StepStage::operation() const {
    if (operation_) return *operation_;
    if (std::optional<Operation> standIn = solved_ ? standInFor(*this, *solved_) : std::nullopt) {
        standsIn_ = true;
        return *(operation_ = std::make_shared<const Operation>(std::move(*standIn)));
    }
    // The opacity is not in the key, nor usually the mask, so changing them needs no new analysis.
    const Stage& input = analysedInput();
    const Hash key = input.key().add("analysis").add(step_.type->key).add(step_.type->version);
    operation_ = memoize(step_.analysisHash().add(key), [&] { return step_.type->analyse(step_, input); });
    return *operation_;
}

bool StepStage::changesAlpha() const {
    return step_.type->changesAlpha && (step_.type->cutsOut || input_->hasAlpha()) && operation().renderAlpha;
}

Rect StepStage::activePart(Rect region, int shrink) const {
    constexpr int kRounding = 4;  // Pixels by which a shrunk step or mask may overstep its bounds.
    const Rect part = extent_.empty() ? Rect() : extent_.shrunk(shrink).grown(kRounding) & region;
    return !part.empty() && operation().changesColours() ? part : Rect();
}

bool StepStage::rendersAll(Rect region, int shrink) const {
    return operation().render && !isMasked() && !step_.view && activePart(region, shrink) == region;
}

Retention StepStage::retention() const {
    // What a gesture changes is outdated by its next move. A pointwise step is as quick to run as to fetch.
    const bool isQuick = operation().kind == Operation::Kind::Pointwise && role_ != StageRole::Input;
    return solved_ || isQuick ? Retention::None : retentionFor(role_);
}

Retention StepStage::layerRetention() const {
    if (solved_) return !standsIn_ && solved_->layerKey() == layerKey() ? Retention::Pinned : Retention::None;
    if (!operation().isSlow || role_ == StageRole::Export) return Retention::None;
    return role_ == StageRole::Edited ? Retention::Pinned : Retention::Evictable;
}

Hash StepStage::layerKey() const {
    return input_->key()
        .add("layer")
        .add(step_.type->key)
        .add(step_.type->version)
        .add(operation().renderKey.value_or(step_.analysisHash()));
}

SharedImage StepStage::pixels(Rect region, int shrink) const {
    return step_.view || !activePart(region, shrink).empty() ? Stage::pixels(region, shrink)
                                                             : input_->pixels(region, shrink);
}

RunFunction StepStage::reader(Rect region, int shrink) const {
    const bool makesImage =
        step_.view || lastResultCovers(region, shrink) || retention() != Retention::None ||
        (rendersAll(region, shrink) &&
         (weight() == 1 || (operation().renderMixed && layerRetention() == Retention::None)));
    return makesImage ? Stage::reader(region, shrink) : blendingReader(region, shrink);
}

SharedImage StepStage::alpha(Rect region, int shrink) const {
    if (!changesAlpha()) return input_->alpha(region, shrink);
    return cached(key().add("alpha").add(shrink), region & size().shrunk(shrink).rect(), retention(),
                  [&](Rect part) { return renderAlpha(part, shrink); });
}

SharedImage StepStage::cached(Hash key, Rect region, Retention retention,
                              const std::function<Image(Rect)>& make) const {
    return isStacked_ && retention == Retention::None && !context().cache.holds(key, region)
               ? recent_->region(key, region, Retention::Evictable, make)
               : context().cache.region(key, region, retention, make);
}

SharedImage StepStage::produce(Rect region, int shrink) const {
    throwIfStopped(stop());
    const auto make = [&](Rect part) {
        if (operation().renderMixed && rendersAll(part, shrink) && layerRetention() == Retention::None)
            return operation().renderMixed(*input_, part, shrink, weight());
        Image result = imageFrom(blendingReader(part, shrink), part, size().shrunk(shrink), stop());
        if (step_.view && step_.view->show) step_.view->show(result, *input_->pixels(part, shrink));
        return result;
    };
    const auto render = [&](Rect part) { return operation().render(*input_, part, shrink); };
    SharedImage result =
        rendersAll(region, shrink) && weight() == 1
            ? cached(layerKey().add(shrink), region, std::max(retention(), layerRetention()), render)
            : cached(key().add(shrink), region, retention(), make);
    input_->releaseLastResult();
    return result;
}

RunFunction StepStage::blendingReader(Rect region, int shrink) const {
    const Operation& analysed = operation();
    if (analysed.fillsRuns) return analysed.prepare(*input_, {}, region, shrink);
    Rect active = activePart(region, shrink);
    // One request of the input serves the mask, the operation and the blend. With more, each such step would
    // double the work of those before it.
    SharedImage input;
    const auto fetchInput = [&] {
        const int margin = analysed.render ? step_.spread().value_or(2 * analysed.reach) : 0;
        if (!input) input = input_->pixels(region | active.grown(divideUp(margin, shrink)), shrink);
    };
    if (!active.empty() && !solved_ && isMasked() && step_.mask.isMatte()) fetchInput();
    Blend blend{.weight = weight(), .mask = active.empty() ? nullptr : mask(active, shrink)};
    if (blend.mask && (analysed.render || step_.unmixes())) active = boundsOfMask(*blend.mask, active);
    if (analysed.render && !active.empty()) {
        blend.layer =
            context().cache.region(layerKey().add(shrink), active, layerRetention(), [&](Rect part) {
                if (active != region) fetchInput();
                return analysed.render(*input_, part, shrink);
            });
        blend.change = readerOf(blend.layer);
    }
    RunFunction before = input ? readerOf(input) : input_->reader(region, shrink);
    if (active.empty()) return before;

    if (analysed.prepare) {
        blend.change = analysed.prepare(*input_, before, active, shrink);
        if (step_.unmixes())
            blend.offsets = unmixingOf(step_.mask, *blend.mask, analysedInput(), active, shrink);
    }
    if (changesAlpha() && (blend.mask || blend.weight != 1)) {
        blend.mask =
            share(colourShares(analysed.renderAlpha(*input_, active, shrink),
                               input_->alpha(active, shrink).get(), float(step_.opacity), blend.mask.get()));
        blend.weight = analysed.mix;
    }
    return [before = std::move(before), blend = std::move(blend), active](const PixelRun& run) {
        before(run);
        if (!(run.bounds() & active).empty()) blend(run.within(active));
    };
}

Image StepStage::renderAlpha(Rect region, int shrink) const {
    throwIfStopped(stop());
    Image result = operation().renderAlpha(*input_, region, shrink);
    if (step_.opacity == 1 && !isMasked()) return result;
    const SharedImage before =
        input_->hasAlpha() ? input_->alpha(region, shrink) : share(filledImage(region, result.frame(), 1, 1));
    const SharedImage shares = mask(region, shrink);
    parallelRows(region.top, region.bottom, [&](int y) {
        mixRows(before->at(0, region.left, y), result.at(0, region.left, y), float(step_.opacity),
                shares ? shares->at(0, region.left, y) : nullptr, result.row(0, y));
    });
    return result;
}

SharedImage StepStage::mask(Rect region, int shrink) const {
    if (!isMasked()) return nullptr;
    // A mask depends on the scene and on no other step's sliders, so it is cached like the photo itself. One
    // that is being drawn is not.
    const Stage& input = analysedInput();
    const bool isChanging = solved_ && solved_->step_.mask.hash() != step_.mask.hash();
    return context().cache.region(input.scene().key().add(step_.mask.hash()).add(shrink), region,
                                  isChanging ? Retention::None : retentionFor(context().sourceRole),
                                  [&](Rect part) { return renderCoverage(step_.mask, input, part, shrink); });
}

}  // namespace edgewise
