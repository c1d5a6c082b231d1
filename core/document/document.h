#pragma once

#include "core/edit/step.h"

namespace edgewise {

/// Rendering recurses through the steps, so the stack bounds their number.
constexpr int kMostSteps = 4096;

/// A photo and its edits. A copy is cheap, because pixels and files are shared and never changed; so undo
/// keeps whole documents, and a worker thread gets its own.
struct Document {
    SharedAsset source;
    Steps steps;
    Selection
        selection;  ///< Not yet a mask or a paste. It changes no pixel, but is undone and saved like an edit.

    const Picture& photo() const { return source->picture; }
    /// -1 if the step is not here.
    int indexOf(StepId id) const;
    /// That of the last cropping step that is switched on, or the whole photo.
    Framing framing() const;
    /// Equal for equal documents.
    Hash hash() const;
};

}  // namespace edgewise
