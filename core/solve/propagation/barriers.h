#pragma once

#include "core/image/stroke.h"

/// Lines that colour cannot cross. Each image is a part of a photo that is shrunk by `shrink`.
namespace edgewise {

/// Raises `toll` to `height` along each barrier's middle line, too widely for a diagonal step to slip
/// through.
void raiseBarriers(Image& toll, const Strokes& barriers, int shrink, float height);

/// How far around a region `partAlongBarriers` reads.
constexpr int kBarrierMargin = 3;

/// Gives pixels on a barrier the values of those beside it on their own side. Done at each scale on the way
/// up, that keeps a border on the line, until it is as sharp as the barrier is narrow.
Image partAlongBarriers(Image field, Rect region, const Strokes& barriers, int shrink);

}  // namespace edgewise
