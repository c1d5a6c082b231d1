#pragma once

#include "core/image/stroke.h"

/// Rasterises strokes whose paint builds up.
namespace edgewise {

struct Airbrush {
    float softness = 0;  ///< The share of the radius over which it fades.
    float flow = 1;      ///< The coverage that one pass gives.
    /// What a sample's pressure scales.
    bool penSize = false, penFlow = false;
};

/// Like `strokeCoverage`, but one pass covers only `flow`, and each further pass about that share of the
/// rest.
Image airbrushCoverage(const Stroke& stroke, const Airbrush& brush, Rect region, Size frame, int shrink);

/// How far, in source pixels, a trace of paint may lie beyond the stroke's bounds, unless `penSize` is set.
int airbrushOverspray(const Stroke& stroke);

}  // namespace edgewise
