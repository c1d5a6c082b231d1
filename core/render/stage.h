#pragma once

#include "core/edit/step.h"
#include "core/render/render_cache.h"

namespace edgewise {

/// The picture after some steps. Each stage pulls what it needs from the one before, and the first is a file.
class Stage final : public StepInput {
public:
    /// With `kept`, a stage's pieces go into the cache.
    Stage(SharedAsset file, RenderCache& cache, std::stop_token stop, bool kept);
    Stage(const Stage& before, const Step& step, bool kept);
    /// The file, and its development if it needs one.
    static std::unique_ptr<Stage> forSource(const Source& source, RenderCache& cache, std::stop_token stop,
                                            bool kept);

    void favour() { favoured_ = true; }
    void markEdited() { edited_ = true; }
    const std::optional<Step>& step() const { return step_; }
    /// Analyses on the first call. Only for a stage that has a step.
    const Operation& operation() const;
    /// Of all the steps up to here.
    int reach() const { return before_ ? before_->reach() + operation().reach : 0; }

    SharedImage pixels(Rect region, int shrink) const override;
    SharedImage alpha(Rect region, int shrink) const override;
    bool hasAlpha() const override;
    std::unique_ptr<StepInput> open(const Source& other) const override;
    const Stage& original() const override { return *original_; }
    const Stage& scene() const override { return scene_ ? *scene_ : *original_; }
    const Asset& file() const override { return *file_; }
    const std::stop_token& stop() const override { return stop_; }
    Hash key() const override { return key_; }

private:
    enum class Keeping { No, IfThereIsRoom, Favoured };

    std::shared_ptr<const void> recall(Hash key, const std::function<Kept()>& make) const override;
    bool changesAlpha() const;
    Image make(Rect region, int shrink) const;
    /// What the operation renders, mixed with its input. `mask` may be null.
    Image makeMixed(Rect region, int shrink, const Image* mask) const;
    Image makeUnmixed(Rect region, int shrink, const Image& mask) const;
    Image makeMasked(Rect region, int shrink) const;
    Image makeAlpha(Rect region, int shrink) const;
    bool isPartial() const { return step_->opacity < 1 || !step_->mask.empty(); }
    SharedImage mask(Rect region, int shrink) const;
    /// Makes only the part of `region` that the cache lacks, as after a pan or a change of radius.
    SharedImage cached(Hash key, Rect region, Keeping keeping,
                       const std::function<Image(Rect)>& makePart) const;
    Keeping keeping() const;

    SharedAsset file_;
    RenderCache& cache_;
    std::stop_token stop_;
    Hash key_;
    bool kept_, favoured_ = false, edited_ = false;
    const Stage* before_ = nullptr;
    const Stage *original_ = this, *scene_ = nullptr;
    std::vector<std::unique_ptr<Stage>> owned_;  ///< A development's file, and its original.
    std::optional<Step> step_;
    mutable std::shared_ptr<const Operation> operation_;
    mutable SharedImage last_;  ///< Blending asks again for what the operation has just read; then it goes.
    mutable int lastShrink_ = 0;
};

}  // namespace edgewise
