// The brush shape: selects what its strokes cover.

#include "core/edit/brushwork.h"
#include "core/edit/shape_coverage.h"

namespace edgewise {
namespace {

void addBrush(Image& total, const SelectionPart& part, const StepInput&, int shrink) {
    const BrushTip tip = BrushTip::of(part);
    for (const SharedStroke& stroke : part.strokes("strokes"))
        combine(total, tip.coverageOf(*stroke, total.bounds(), total.frame(), shrink), part);
}

}  // namespace

ShapeType brushShape() {
    return {.key = "brush",
            .parameters = brushParameters(),
            .add = addBrush,
            .bounds = [](const SelectionPart& part) { return brushBounds(part); }};
}

}  // namespace edgewise
