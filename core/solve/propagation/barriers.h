#pragma once

#include "core/image/stroke.h"

/// Barriers are strokes that Colorize's colour cannot cross. Each image here is a part of a photo that is
/// shrunk by `shrink`.
namespace edgewise {

/// Sets `pixelCosts` to `cost` along each barrier's centre line, too widely for a diagonal step to slip
/// through.
void drawBarriers(Image& pixelCosts, const Strokes& barriers, int shrink, float cost);

/// How many pixels around a region `sharpenAtBarriers` reads.
constexpr int kBarrierMargin = 3;

/// Returns `region` of `field`, in which pixels near a barrier take the values of pixels further out on their
/// own side. Done at each scale from coarse to fine, that keeps a colour border on the barrier's line, until
/// it is as sharp as the barrier is narrow.
Image sharpenAtBarriers(Image field, Rect region, const Strokes& barriers, int shrink);

}  // namespace edgewise
