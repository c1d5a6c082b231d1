#pragma once

#include "core/edit/step.h"

/// Strokes as a picture: red, green, blue in the photo's space, then 1 where there is a stroke and else 0.
namespace edgewise {

/// Reads a stroke picture, which is either transparent between its strokes or a painted-over copy of the
/// photo. Throws Error if it has another size.
Image readStrokePicture(const Asset& strokes, const Picture& photo, int shrink);

/// A step's stroke picture, if it has one, with its own strokes painted over that. Those that keep the
/// photo's colour are white, as in the stroke pictures of Levin et al.
Image paintStrokeLayer(const Step& step, const StepInput& input, int shrink);

bool isKeepMark(const Image& layer, int x, int y);

}  // namespace edgewise
