#pragma once

#include "core/edit/step.h"
#include "core/image/homography.h"

namespace edgewise {

/// Rendering recurses through the steps, so the stack bounds their number.
constexpr int kMostSteps = 4096;

/// A photo and its edits. A copy is cheap, because pixels and files are shared and never changed; so undo
/// stores whole documents, and a worker thread gets its own.
struct Document {
    Source source;
    Steps steps;
    /// The current selection, which is not yet a mask or a paste. It changes no pixel, but is undone and
    /// saved like an edit.
    Selection selection;
    /// Stars, or `kRejected`. If it is not set, the rating in the photo's file applies.
    std::optional<int> rating;

    const Picture& photo() const { return source->picture; }
    /// The position in `steps` of the step, or of the one that it is attached to. -1 if there is none.
    int indexOf(StepId id) const;
    /// Finds a step, or the source's development. The pointer is null if there is no such step, and valid
    /// only until the document changes.
    const Step* find(StepId id) const;
    /// The step that this one is attached to, or null.
    const Step* holderOf(StepId id) const;
    /// The list that holds the step: those that are attached to its holder, or else `steps`.
    Steps listOf(StepId id) const { return holderOf(id) ? holderOf(id)->attached() : steps; }
    /// From the pixels that a step counts in to the photo's. They differ only for an attached step.
    Homography placementOf(StepId id) const;
    /// Replaces the step or development that has the same id, and the masks that are linked to its own. Does
    /// nothing if there is none.
    void replace(const Step& step);
    /// Changes the list that holds the step: `steps`, or those that are attached to one of them. Does nothing
    /// if there is no such step.
    void changeListOf(StepId id, const std::function<void(Steps&, Steps::iterator)>& change);
    /// Whether the result may have transparent parts.
    bool mayHaveAlpha() const;
    /// The last enabled step that crops, or null.
    const Step* crop() const;
    /// The photo with its lens corrected, within the frame that was chosen in the camera.
    Framing uncropped() const;
    /// The part of that which the crop leaves: the result.
    Framing framing() const;
    /// A copy in which the steps that follow the crop hold on to the present framing, unless they have one.
    /// The renderer does this itself; call it before replacing the crop by one that is only for showing.
    Document withFramingBound() const;
    /// A document with only the steps that a selection depends on: those up to the last that `changesScene`,
    /// without a crop. For a step's own selections, pass its id, so that only the steps before it count.
    Document scene(StepId reader = StepId::None) const;
    /// A copy with only the steps before this one, so that its result is that step's input. It has all steps
    /// if the id is unknown. For an attached step, it is a document of the picture that the object is from.
    Document before(StepId id) const;
    /// The same edits on another file. With a null file, the copy holds on to none of the photo's pixels.
    Document withPhoto(SharedAsset file) const;
    /// Equal for documents that are equal but for the ids of their steps.
    Hash hash() const;
};

}  // namespace edgewise
