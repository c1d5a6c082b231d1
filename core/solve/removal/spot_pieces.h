#pragma once

#include "core/image/stroke.h"

namespace edgewise {

/// A part of a spot that can be healed on its own. Both are in source pixels.
struct SpotPiece {
    Rect core;  ///< What it decides. No two overlap.
    Rect box;   ///< The part of the spot that is solved for that.
};

/// A long, thin spot is cut up, so that healing a slanted wire costs its length and not the area of its box.
/// The cores hold the strokes with `margin` pixels around them. A small or a thick spot stays in one piece.
std::vector<SpotPiece> cutIntoPieces(const Strokes& strokes, Rect box, int margin, Size photo);

/// Raises `marks` to the strokes' coverage.
void markStrokes(const Strokes& strokes, Image& marks, int shrink, double softness = 0);

}  // namespace edgewise
