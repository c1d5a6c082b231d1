#pragma once

#include "core/image/stroke.h"

namespace edgewise {

/// A part of a spot that can be healed on its own. Both rectangles are in source pixels.
struct SpotPiece {
    Rect core;  ///< Where this piece's result is used. No two cores overlap.
    Rect box;   ///< The part of the spot that is solved to get that result.
};

/// Cuts up a long, thin spot, so that healing a slanted wire costs its length and not the area of its box.
/// The cores hold the strokes with `margin` pixels around them. A small or a thick spot stays in one piece.
std::vector<SpotPiece> cutIntoPieces(const Strokes& strokes, Rect box, int margin, Size photo);

/// Raises each pixel of `marks`, a part of the photo shrunk by `shrink`, to the strokes' coverage there.
void markStrokes(const Strokes& strokes, Image& marks, int shrink, double softness = 0);

}  // namespace edgewise
