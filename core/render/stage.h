#pragma once

#include "core/edit/step.h"
#include "core/render/render_cache.h"

namespace edgewise {

class StepStage;

/// How true to its document a picture is during a gesture, from best to worst.
enum class Fidelity {
    Real,
    Held,      ///< Some analyses are those of the document as it was last solved.
    StandIn,   ///< A slow step is shown from its results for other values or another input.
    Unsolved,  ///< A step's change does not show in full until the step is solved again.
};

/// One link of the pipeline: the picture after some steps. The first is a FileStage, and each StepStage pulls
/// what it needs from the stage before it. This class holds what they share, above all the cache.
class Stage : public StepInput {
public:
    /// What is the same for all stages of one pipeline.
    struct Context {
        SharedAsset file;
        RenderCache& cache;
        std::stop_token stop;
        /// The role of the photo's own stages: Input in the editor, and else Export.
        StageRole sourceRole;
        /// During a gesture, the last stage of the document as it was last solved. Otherwise null.
        const Stage* solved = nullptr;
    };

    /// The stage that gives a source's picture: its file, or for a raw file the development of that.
    static std::unique_ptr<Stage> forSource(const Source& source, RenderCache& cache, std::stop_token stop,
                                            StageRole role, const Stage* solved = nullptr);

    const Context& context() const { return context_; }
    /// The sum of `Operation::reach` over the steps up to here. Calling it runs their analyses.
    virtual int reach() const { return 0; }
    /// Adds the findings of the steps up to here.
    virtual void collectFindings(FindingsByStep&) const {}
    /// The stage of this step, up to here. Null if there is none.
    virtual const StepStage* find(const Step&) const { return nullptr; }
    virtual Fidelity fidelity() const { return Fidelity::Real; }
    /// Frees the last result, which this stage and each earlier one retain for a repeated request.
    virtual void releaseLastResult() const { lastResult_.reset(); }

    /// Answers from the last result if that covers the region. A step often asks for its input twice: to
    /// render, and to blend with what it rendered.
    SharedImage pixels(Rect region, int shrink) const override;
    /// A function that fills any run within the region. Unlike `pixels`, it need not make an image.
    virtual RunFunction reader(Rect region, int shrink) const { return readerOf(pixels(region, shrink)); }
    SharedImage keep(Hash key, Rect region, const std::function<Image(Rect)>& make) const override;
    std::unique_ptr<StepInput> open(const Source& other) const override;
    std::shared_ptr<const StepInput> through(const Steps& steps) const override;
    const Stage& original() const override { return *this; }
    const Stage& scene() const override { return original(); }
    const Asset& file() const override { return *context_.file; }
    const std::stop_token& stop() const override { return context_.stop; }
    Hash key() const override { return key_; }

protected:
    Stage(Context context, Hash key) : context_(std::move(context)), key_(key) {}

    bool lastResultCovers(Rect region, int shrink) const {
        return lastResult_ && lastShrink_ == shrink && lastResult_->bounds().contains(region);
    }
    /// Makes a region that the last result does not cover. The region lies within the picture.
    virtual SharedImage produce(Rect region, int shrink) const = 0;

private:
    std::shared_ptr<const void> findOrMake(Hash key, const std::function<Cached()>& make) const override;

    Context context_;
    Hash key_;
    mutable SharedImage lastResult_;
    mutable int lastShrink_ = 0;
};

/// The pixels of a file as it was decoded, at any shrink factor.
class FileStage final : public Stage {
public:
    explicit FileStage(const Context& context) : Stage(context, context.file->hash) {}

    RunFunction reader(Rect region, int shrink) const override;
    SharedImage alpha(Rect region, int shrink) const override;
    bool hasAlpha() const override { return photo().alpha != nullptr; }

private:
    SharedImage produce(Rect region, int shrink) const override;
};

}  // namespace edgewise
