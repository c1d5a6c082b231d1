// Colorize and Quick select, version 1: spreads strokes over one small picture (section 4.7). In version 2,
// Colorize solves each stroke at its own scale, and Quick select makes a graph cut.

#pragma once

#include <stop_token>

#include "core/image/image.h"

namespace edgewise {

struct Seeds {
    const Image& marked;  ///< 1 under a stroke, else 0. There must be some.
    const Image& values;  ///< In [-1, 1]; read where marked.
};

/// Gives every pixel values from the strokes that it belongs with, guided by the tones and edges of `grey`.
Image spreadValues(const Seeds& seeds, const Image& grey, float p, const std::stop_token& stop);

struct ObjectStrokes {
    const Image& inside;   ///< 1 under strokes on the object, else 0.
    const Image& outside;  ///< The same for strokes on what is not the object. There may be none.
    float reach = 0.5F;    ///< From 0 to 1: how much unlike the stroked pixels the object may be.
    /// If set, distance and texture hardly stop the object, so it takes all of a patch of colour.
    bool byColourAlone = false;
};

/// How far each pixel belongs to the stroked object, from 0 to 1. `features` has up to three channels, in
/// which 0.02 is a difference that one just notices.
Image growObject(const ObjectStrokes& strokes, const Image& features, const std::stop_token& stop);

}  // namespace edgewise
