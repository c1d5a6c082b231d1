#pragma once

#include "core/edit/operation.h"
#include "core/edit/selection.h"

/// Turns a selection into pixels. Its coverage is a one-channel image of how much each pixel is selected.
namespace edgewise {

/// How much of each pixel of `region` is selected, from 0 to 1. Parts that look at pixels see the input's
/// `scene`, so a mask stays put while tone and detail change.
Image renderCoverage(const Selection& selection, const StepInput& input, Rect region, int shrink);

/// Multiplies a coverage by the alpha of the input, so that transparent pixels do not count as selected.
Image withoutTransparent(Image coverage, const StepInput& input, int shrink);

/// Closed polygons around what is selected and not transparent, in source pixels. They are traced on a small
/// copy, so they are accurate only to a few pixels.
std::vector<std::vector<Point>> traceOutline(const Selection& selection, const StepInput& input);
/// The same polygons from the coverage of a whole picture that is shrunk by `shrink`.
std::vector<std::vector<Point>> traceOutline(const Image& coverage, int shrink);

/// A conservative box, in source pixels, outside which nothing is selected. It reads no pixels.
Rect boundsOf(const Selection& selection, Size photo);
/// A conservative box, in source pixels, outside which the two selections are the same. It reads no pixels.
Rect differenceBetween(const Selection& a, const Selection& b, Size photo);

/// The usual area of an overview, in pixels. Callers that use it share one cached overview.
constexpr std::int64_t kCoverageOverviewPixels = 160'000;

/// The coverage of the whole picture, shrunk by `shrink`. It is memoized.
SharedImage coverageOverview(const Selection& selection, const StepInput& input, int shrink);

/// The foreground colours of what a matte selects, without the background that is mixed into partly covered
/// pixels. `coverage` is the matte's, and its bounds are the region that is made.
Image subjectColoursOf(const Selection& matte, const Image& coverage, const StepInput& input, int shrink);

/// How far those colours lie from the input's, in at least `region`, which `coverage` must hold. It is kept
/// while the hand moves.
SharedImage unmixingOf(const Selection& matte, const Image& coverage, const StepInput& input, Rect region,
                       int shrink);

/// The coverage of a step's mask in at least `region`, kept likewise. Null if the mask is empty.
SharedImage maskOf(const Selection& mask, const StepInput& input, Rect region, int shrink);

}  // namespace edgewise
