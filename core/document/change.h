#pragma once

#include "core/document/document.h"

namespace edgewise {

/// What an edit changed, so that views can update only that.
struct DocumentChange {
    /// The first step that was changed, added, moved or removed, or the source's development. `None` if no
    /// step was.
    StepId step = StepId::None;
    /// The area, in source pixels, outside which the exact result is the same to the bit. It may be larger
    /// than necessary.
    Rect area;
};

/// The area, in source pixels, outside which the step leaves its input unchanged.
Rect extentOf(const Step& step, Size photo);

/// Compares two documents by their steps alone. It reads no pixels, so it is cheap. With `isUnsolved`, the
/// area is that between their stand-ins during a gesture, both made from the same solve.
DocumentChange changeBetween(const Document& before, const Document& after, bool isUnsolved = false);

}  // namespace edgewise
