#pragma once

#include "core/steps/step.h"

namespace edgewise {

/// A photo and its edits. A copy is cheap, because pixels and files are shared and never changed; so undo
/// keeps whole documents, and a worker thread gets its own.
struct Document {
    SharedAsset source;
    Steps steps;

    const Picture& photo() const { return source->picture; }
    /// Equal for equal documents.
    Hash hash() const;
};

}  // namespace edgewise
