#pragma once

#include "core/edit/operation.h"
#include "core/image/stroke.h"

/// A stroke layer holds strokes as a four-channel image: red, green and blue in the photo's colour space,
/// then 1 where there is a stroke and 0 elsewhere.
namespace edgewise {

/// Makes a layer from a stroke picture: a file that is either transparent between its strokes or a
/// painted-over copy of the photo. Throws Error if its size is not the photo's.
Image readStrokePicture(const Source& strokes, const StepInput& photo, int shrink);

/// Makes a layer from the stroke picture, if there is one, with `strokes` painted over it. Strokes that
/// preserve the photo's colour are white, as in the stroke pictures of Levin et al. Barriers are left out.
Image paintStrokeLayer(const Source& picture, const Strokes& strokes, const StepInput& input, int shrink);

/// Whether the pixel is in a white stroke, which preserves the photo's colour.
bool isKeepMark(const Image& layer, int x, int y);

/// The colour that a stroke leaves on the layer.
Rgb paintOf(const Stroke& stroke, const Primaries& primaries);

}  // namespace edgewise
