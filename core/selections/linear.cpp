// The linear gradient shape: coverage falls smoothly from 1 at (x, y) to 0 at (to-x, to-y).

#include "core/edit/shape_coverage.h"

namespace edgewise {
namespace {

void addLinear(Image& total, const SelectionPart& part, const StepInput&, int shrink) {
    const Point from{part["x"], part["y"]}, direction = Point{part["to-x"], part["to-y"]} - from;
    const Point slope =
        direction * (1 / std::max(direction.x * direction.x + direction.y * direction.y, 1e-6));
    combineField(total, part, shrink, [=](Point at) {
        return smoothStep(1, 0, float((at.x - from.x) * slope.x + (at.y - from.y) * slope.y));
    });
}

}  // namespace

ShapeType linearShape() {
    using enum Parameter::Measure;
    return {.key = "linear",
            .parameters = {coordinate("x", Across), coordinate("y", Down), coordinate("to-x", Across),
                           coordinate("to-y", Down)},
            .edge = ShapeType::Edge::Fade,
            .add = addLinear};
}

}  // namespace edgewise
