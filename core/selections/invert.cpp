// The invert shape: selects everything that the parts before it left out.

#include "core/edit/shape.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

void invertTotal(Image& total, const SelectionPart&, const StepInput&, int) {
    forEachPixel(total.bounds(), [&](int x, int y) { total(0, x, y) = 1 - total(0, x, y); });
}

}  // namespace

ShapeType invertShape() {
    return {.key = "invert", .joins = false, .add = invertTotal};
}

}  // namespace edgewise
