#pragma once

#include "core/edit/operation.h"
#include "core/image/stroke.h"

/// Strokes as a picture: red, green, blue in the photo's space, then 1 where there is a stroke and else 0.
namespace edgewise {

/// Reads a stroke picture, which is either transparent between its strokes or a painted-over copy of the
/// photo. Throws Error if it has another size.
Image readStrokePicture(const Source& strokes, const StepInput& photo, int shrink);

/// A stroke picture, if there is one, with `strokes` painted over it. Those that keep the
/// photo's colour are white, as in the stroke pictures of Levin et al. Barriers are left out.
Image paintStrokeLayer(const Source& picture, const Strokes& strokes, const StepInput& input, int shrink);

bool isKeepMark(const Image& layer, int x, int y);

/// The colour that a stroke leaves on the layer.
Rgb paintOf(const Stroke& stroke, const Primaries& primaries);

}  // namespace edgewise
