#pragma once

#include "core/render/stage.h"

namespace edgewise {

/// The picture after one more step. It runs the step's operation where the mask lets something through, and
/// blends the result with its input by the opacity and the mask.
class StepStage final : public Stage {
public:
    StepStage(std::shared_ptr<const Stage> input, const Step& step, StageRole role);
    /// Makes the stage that develops a raw file, which later steps see as the photo.
    static std::unique_ptr<Stage> forDevelopment(const std::shared_ptr<const Stage>& file,
                                                 const Step& development);

    int reach() const override { return input_->reach() + operation().reach; }
    void collectFindings(FindingsByStep& findings) const override;
    void releaseLastResult() const override;

    SharedImage pixels(Rect region, int shrink) const override;
    SharedImage alpha(Rect region, int shrink) const override;
    bool hasAlpha() const override { return changesAlpha() || input_->hasAlpha(); }
    const Stage& original() const override { return *original_; }
    const Stage& scene() const override { return *scene_; }

private:
    /// Analyses the input on the first call.
    const Operation& operation() const;
    bool changesAlpha() const;
    Retention retention() const { return retentionFor(role_, operation().isSlow); }

    SharedImage produce(Rect region, int shrink) const override;
    /// Runs the operation only on the part of the region that the mask covers, and copies the rest.
    Image renderMasked(Rect region, int shrink) const;
    /// What the operation renders, blended with the input. `mask` may be null.
    Image renderBlended(Rect region, int shrink, const Image* mask) const;
    /// For a step that `unmixes`: runs the operation on the matte's foreground colours, and adds the change
    /// to the input, weighted by each pixel's coverage.
    Image renderUnmixed(Rect region, int shrink, const Image& mask) const;
    Image renderAlpha(Rect region, int shrink) const;
    /// The mask's coverage, from 0 to 1. Null if the step has no mask.
    SharedImage mask(Rect region, int shrink) const;

    std::shared_ptr<const Stage> input_;
    Step step_;
    StageRole role_;
    const Stage *original_, *scene_;
    /// Owns `original_`, if this stage is a development that differs from its defaults.
    std::shared_ptr<const Stage> defaultDevelopment_;
    mutable std::shared_ptr<const Operation> operation_;
};

}  // namespace edgewise
