#pragma once

#include "core/edit/operation.h"
#include "core/image/stroke.h"

/// Turns Colorize's strokes and stroke picture into the marks from which colour spreads.
namespace edgewise {

/// An area marked with one colour: what later strokes leave of a stroke, or a connected patch of one colour
/// in a stroke picture.
struct Mark {
    /// In the photo's colour space.
    Rgb colour;
    /// Whether the mark preserves the photo's own colour instead of giving it `colour`.
    bool keepsColour = false;
    /// Equal for marks of the same paint: the same named colour, whatever that is set to, or else the same
    /// colour.
    Hash paint;
    /// Which of the step's selections confines the colour, counted from 1; 0 for none.
    int within = 0;
    bool fills = false;  ///< Whether it colours all of that selection.
    /// In source pixels, as are `width` and `length`.
    Rect bounds;
    double width = 1, length = 1;
    /// A hash of all that `cover` depends on.
    Hash shape;
    /// Renders 1 on the mark and 0 elsewhere, in a region of the photo shrunk by `shrink`. The mark stays at
    /// least a pixel wide.
    std::function<Image(Rect region, int shrink)> cover;
};

/// The marks of the stroke picture, if there is one, and then those of the strokes over it. Barriers are not
/// marks.
std::vector<Mark> marksOf(const Source& picture, const Strokes& strokes, const StepInput& input);

/// The barriers among the strokes, cut where they were erased.
Strokes barriersOf(const Strokes& strokes);

}  // namespace edgewise
