#pragma once

#include "core/document/document.h"

namespace edgewise {

/// What an edit touched.
struct DocumentChange {
    /// The first step that was changed, added, moved or removed, or the source's development. None if no step
    /// was.
    StepId step = StepId::None;
    /// In source pixels. Outside it, the exact result is the same to the bit. It may be larger than need be.
    Rect area;
};

/// It looks at no pixels, so it costs next to nothing.
DocumentChange changeBetween(const Document& before, const Document& after);

}  // namespace edgewise
