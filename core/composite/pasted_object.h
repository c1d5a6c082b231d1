#pragma once

#include "core/edit/step.h"

/// What Paste takes from its source, in the source's own pixels. None of it depends on where the object goes,
/// so all of it stays cached while the object is dragged.
namespace edgewise {

/// Calls `use` with the picture that the region is taken from.
template <class Use>
auto withSourceOf(const Step& paste, const StepInput& target, const Use& use) {
    return use(paste.file("source") ? *target.open(paste.file("source")) : target);
}

/// Slightly generous bounds of all that is selected in the source. Without a selection, a source with alpha
/// is taken whole.
Rect objectBounds(const Selection& region, const StepInput& source);

/// The selection's coverage times the source's alpha, in and just around `objectBounds`.
SharedImage objectCoverage(const Selection& region, const StepInput& source, int shrink);

/// The source as it is pasted: without the old background that showed through a matte, and after the attached
/// steps. The result must not outlive `source`.
std::shared_ptr<const StepInput> objectPicture(const Step& paste, const StepInput& source);

}  // namespace edgewise
