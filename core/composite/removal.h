#pragma once

#include "core/edit/step.h"

/// Content-aware fill of a selection, for Remove and for the place that Paste moves a region from.
namespace edgewise {

/// Which of the possible fills each hole gets.
struct FillVariation {
    int first = 0;
    /// In source pixels. A hole goes on by one variation for each of these that it touches.
    std::vector<Rect> retried;
};

/// Fills the region from around it, in colour and in alpha, so that lines and patterns run on. It renders
/// nothing if the region is empty. Its finding "filled" is a small picture of the whole photo, 1 on what it
/// replaces.
Operation inpaintingOf(const Selection& region, const StepInput& input, const FillVariation& variation = {});

/// The fill of Remove 1 and Paste 2, which is made of small patches alone.
Operation removalOf(const Selection& region, const StepInput& input);

/// The bounds, in source pixels, outside which neither changes anything.
Rect removalExtent(const Selection& region, Size photo);

}  // namespace edgewise
