#pragma once

#include "core/edit/shape.h"
#include "core/filter/guided_enlarge.h"
#include "core/image/rows.h"

/// Functions with which a `ShapeType::add` merges its part into the coverage of the earlier parts.
namespace edgewise {

/// Sets `total` to total + coverage * (1 - total), or to total * (1 - coverage) if the part subtracts.
void combine(Image& total, const Image& coverage, const SelectionPart& part);

/// Like `combine`, for a coverage given as a function. `value(point)` is sampled at the centre of each pixel,
/// with `point` in source pixels.
template <class Value>
void combineField(Image& total, const SelectionPart& part, int shrink, const Value& value) {
    combine(total,
            computeImage(total, 1,
                         [&](int, int x, int y) {
                             return value(Point{x + 0.5, y + 0.5} * shrink);
                         }),
            part);
}

/// Like `combine`, for a coverage that `solve` computes on a small copy of the photo. The solution is
/// memoized, and enlarged along the photo's edges.
void combineSolved(Image& total, const SelectionPart& part, const StepInput& photo, int shrink,
                   const std::function<CoarseField()>& solve);

/// Declares a parameter for an x or y coordinate in source pixels.
inline Parameter coordinate(std::string_view key, Parameter::Measure axis) {
    return {.key = key, .least = -kFarthestPoint, .most = kFarthestPoint, .sliderEnd = 40, .measure = axis};
}

}  // namespace edgewise
