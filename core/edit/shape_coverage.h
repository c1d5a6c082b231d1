#pragma once

#include "core/edit/shape.h"
#include "core/filter/guided_enlarge.h"
#include "core/image/rows.h"

/// What the shapes of selections share.
namespace edgewise {

/// Adds `coverage` to `total`, or takes it away, as the part says.
void combine(Image& total, const Image& coverage, const SelectionPart& part);

/// The same for a coverage that is `value(point)` at the middle of each pixel, in source pixels.
template <class Value>
void combineField(Image& total, const SelectionPart& part, int shrink, const Value& value) {
    combine(total,
            computeImage(total, 1,
                         [&](int, int x, int y) {
                             return value(Point{x + 0.5, y + 0.5} * shrink);
                         }),
            part);
}

/// The same for a part that is solved on a small copy: that is remembered, and enlarged along the photo's
/// edges.
void combineSolved(Image& total, const SelectionPart& part, const StepInput& photo, int shrink,
                   const std::function<CoarseField()>& solve);

/// A parameter for a place in source pixels.
inline Parameter coordinate(std::string_view key, Parameter::Measure axis) {
    return {.key = key, .least = -kFarthestPoint, .most = kFarthestPoint, .sliderEnd = 40, .measure = axis};
}

}  // namespace edgewise
