#pragma once

#include "core/edit/operation.h"
#include "core/edit/selection.h"

namespace edgewise {

/// How much of each pixel of `region` is selected, from 0 to 1. Parts that look at pixels see the input's
/// `scene`, so a mask stays put while tone and detail change.
Image renderCoverage(const Selection& selection, const StepInput& input, Rect region, int shrink);

/// Multiplies a coverage by the alpha of the input, so that transparent pixels do not count as selected.
Image withoutTransparent(Image coverage, const StepInput& input, int shrink);

/// Loops around what is selected and not transparent, in source pixels; good to a few of them.
std::vector<std::vector<Point>> traceOutline(const Selection& selection, const StepInput& input);
/// The same for a whole coverage that is shrunk by `shrink`.
std::vector<std::vector<Point>> traceOutline(const Image& coverage, int shrink);

/// Both are in source pixels, generous, and found without any pixels. Outside the first nothing is selected,
/// and outside the second the two selections are the same.
Rect boundsOf(const Selection& selection, Size photo);
Rect differenceBetween(const Selection& a, const Selection& b, Size photo);

/// Those who ask for an overview of this size share one.
constexpr std::int64_t kCoverageOverviewPixels = 160'000;

/// The coverage of a whole small copy; it is remembered.
SharedImage coverageOverview(const Selection& selection, const StepInput& input, int shrink);

/// The colours of what a matte selects, free of what shows through it. `coverage` is the selection's, in the
/// region that is wanted.
Image ownColoursOf(const Selection& matte, const Image& coverage, const StepInput& input, int shrink);

}  // namespace edgewise
