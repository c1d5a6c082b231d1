// The brush shape: selects what its strokes cover.

#include "core/edit/shape_coverage.h"

namespace edgewise {
namespace {

void addBrush(Image& total, const SelectionPart& part, const StepInput&, int shrink) {
    for (const SharedStroke& stroke : part.strokes("strokes"))
        combine(total, strokeCoverage(*stroke, total.bounds(), total.frame(), shrink, part["softness"]),
                part);
}

Rect brushBounds(const SelectionPart& part) {
    Rect bounds;
    for (const SharedStroke& stroke : part.strokes("strokes")) bounds = bounds | stroke->bounds();
    return bounds;
}

}  // namespace

ShapeType brushShape() {
    return {.key = "brush",
            .parameters = {{.key = "softness",
                            .label = "Softness",
                            .help = "How gently the brush fades at its edge."},
                           {.key = "strokes", .kind = Parameter::Kind::Drawing}},
            .add = addBrush,
            .bounds = brushBounds};
}

}  // namespace edgewise
