#pragma once

#include "core/render/stage.h"

namespace edgewise {

/// The picture after one more step. It runs the step's operation where the mask lets something through, and
/// blends the result with its input by the opacity and the mask. Unless its pixels are to be cached, it makes
/// no image of them: its `reader` does that work on each run as it passes.
class StepStage final : public Stage {
public:
    StepStage(const std::shared_ptr<const Stage>& input, const Step& step, StageRole role);
    /// Makes the stage that develops a raw file, which later steps see as the photo.
    static std::unique_ptr<Stage> forDevelopment(const std::shared_ptr<const Stage>& file,
                                                 const Step& development);

    const Step& step() const { return step_; }
    const std::shared_ptr<const Stage>& input() const { return input_; }
    /// Analyses the input on the first call. During a gesture the result may be a stand-in.
    const Operation& operation() const;

    int reach() const override { return input_->reach() + operation().reach; }
    void collectFindings(FindingsByStep& findings) const override;
    const StepStage* find(const Step& step) const override;
    Fidelity fidelity() const override;
    void releaseLastResult() const override;

    SharedImage pixels(Rect region, int shrink) const override;
    RunFunction reader(Rect region, int shrink) const override;
    SharedImage alpha(Rect region, int shrink) const override;
    bool hasAlpha() const override { return input_->hasAlpha() || (step_.type->cutsOut && changesAlpha()); }
    float noiseLeft() const override;
    const Stage& original() const override { return *original_; }
    const Stage& scene() const override { return *scene_; }

private:
    StepStage(std::shared_ptr<const Stage> input, const Step& step, StageRole role, const StepStage* solved);

    /// What analyses and masks look at: the input, which a gesture holds as it was last solved.
    const Stage& analysedInput() const { return solved_ ? *solved_->input_ : *input_; }
    bool changesAlpha() const;
    /// Whether the step has a mask that it leaves to the stage.
    bool isMasked() const { return !step_.mask.empty() && !step_.type->appliesMask; }
    float weight() const { return operation().mix * float(step_.opacity); }
    /// The part of the region outside which the step changes no colour.
    Rect activePart(Rect region, int shrink) const;
    /// Whether the operation renders all of the region, and no mask applies.
    bool rendersAll(Rect region, int shrink) const;
    /// How long the stage's result stays cached, and its layer.
    Retention retention() const;
    Retention layerRetention() const;
    Hash layerKey() const;

    /// `RenderCache::region`. In a stack of retouching, what is not retained goes to `recent_`.
    SharedImage cached(Hash key, Rect region, Retention retention,
                       const std::function<Image(Rect)>& make) const;

    SharedImage produce(Rect region, int shrink) const override;
    /// Reads the input, and blends the operation's result into it.
    RunFunction blendingReader(Rect region, int shrink) const;
    Image renderAlpha(Rect region, int shrink) const;
    /// The mask's coverage, from 0 to 1. Null if the step has no mask.
    SharedImage mask(Rect region, int shrink) const;

    std::shared_ptr<const Stage> input_;
    Step step_;
    StageRole role_;
    Rect extent_;  ///< In source pixels.
    /// This step's stage in the document as it was last solved, if a gesture has changed the step or its
    /// input.
    const StepStage* solved_;
    const Stage *original_, *scene_;
    /// Owns `original_`, if this stage is a development that differs from its defaults.
    std::shared_ptr<const Stage> defaultDevelopment_;
    /// A step that retouches reads several parts of its input for each part that it makes, so a stack of them
    /// would multiply the work. They share this cache of their latest results. Null before the first of them.
    std::shared_ptr<RenderCache> recent_;
    bool isStacked_ = false;  ///< Whether this step retouches, and an earlier one does too.
    mutable std::shared_ptr<const Operation> operation_;
    mutable bool standsIn_ = false;
};

}  // namespace edgewise
