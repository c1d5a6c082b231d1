#pragma once

#include "core/prompting/encoded_view.h"
#include "core/prompting/object_hint.h"

/// Turns a user's hints into prompts, and chooses among the model's answers, all within one view.
namespace edgewise {

/// A new object, from a click or strokes. `on` is not empty.
Reading readPoints(const EncodedView& view, const Points& on, const Points& off, ObjectHint::Extent extent);

/// The object that fills a box. `earlier` is a rough outline of it, if there is one.
Reading readBox(const EncodedView& view, Rect box, const Reading* earlier = nullptr);

/// `object`, corrected by more points. Points that are all on it never make it smaller, and points that are
/// all off it never make it larger.
Reading corrected(const EncodedView& view, const Reading& object, const Points& on, const Points& off);

/// The union of two outlines in the view of the second, without a seam where they meet.
CoarseOutline united(const CoarseOutline& first, const CoarseOutline& second);

/// The first outline without the second, which has the same grid. No sliver is left along an edge that they
/// share.
CoarseOutline without(const CoarseOutline& first, const CoarseOutline& second);

/// Fills the unmarked holes that have less than this share of the object's area, so faintly that the matte's
/// colours can still open a true gap.
void fillHoles(Reading& object, double share);

/// Removes the specks and fills the pinholes of which the model was not sure, unless they are marked.
void removeSpecks(Reading& object);

}  // namespace edgewise
