#pragma once

#include "core/edit/operation.h"
#include "core/image/stroke.h"

namespace edgewise {

/// What is left of a stroke under later ones, or a patch of one colour in a stroke picture.
struct Mark {
    Rgb colour;                ///< In the photo's space.
    bool keepsColour = false;  ///< It stands for the photo's own.
    Hash paint;                ///< The same for all marks of one named colour, whatever that is set to.
    int within = 0;            ///< As in Stroke.
    Rect bounds;               ///< In source pixels, like the next two.
    double width = 1, length = 1;
    Hash shape;  ///< Of all that `cover` depends on.
    /// 1 on the mark and else 0, in a region of the photo shrunk by a factor. It stays a pixel wide.
    std::function<Image(Rect region, int shrink)> cover;
};

/// Those of a stroke picture, if there is one, and then of the strokes over it. Barriers are not marks.
std::vector<Mark> marksOf(const Source& picture, const Strokes& strokes, const StepInput& input);

/// The barriers among the strokes, cut where they were erased.
Strokes barriersOf(const Strokes& strokes);

}  // namespace edgewise
