#pragma once

#include "core/edit/step.h"

namespace edgewise {

/// Rendering recurses through the steps, so the stack bounds their number.
constexpr int kMostSteps = 4096;

/// A photo and its edits. A copy is cheap, because pixels and files are shared and never changed; so undo
/// keeps whole documents, and a worker thread gets its own.
struct Document {
    Source source;
    Steps steps;
    /// Not yet a mask or a paste. It changes no pixel, but is undone and saved like an edit.
    Selection selection;
    /// Stars, from 0 to 5. Without any, those that the photo's file gives it stand.
    std::optional<int> rating;

    const Picture& photo() const { return source->picture; }
    /// In `steps`, or else -1.
    int indexOf(StepId id) const;
    /// Both serve the source's development too. The pointer is null if there is no such step, and good only
    /// until the document changes.
    const Step* find(StepId id) const;
    void replace(const Step& step);
    /// Whether the result may have transparent parts.
    bool mayHaveAlpha() const;
    /// That of the last cropping step that is switched on, or the whole photo.
    Framing framing() const;
    /// Only the steps that a selection depends on: up to the last that changes the scene, and without a crop.
    /// For the selections of a step, give its id.
    Document scene(StepId reader = StepId::None) const;
    /// Only the steps before this one, so that its result is that step's input. All if it is not in `steps`.
    Document before(StepId id) const;
    /// The same edits on another file; with none, they hold on to none of the photo's pixels.
    Document withPhoto(SharedAsset file) const;
    /// Equal for documents that are equal but for the ids of their steps.
    Hash hash() const;
};

}  // namespace edgewise
