// The polygon shape: selects the inside of a closed outline.

#include "core/image/polygon.h"

#include "core/edit/shape_coverage.h"

namespace edgewise {
namespace {

void addPolygon(Image& total, const SelectionPart& part, const StepInput&, int shrink) {
    combine(total, polygonCoverage(part.points("points"), total.bounds(), total.frame(), shrink), part);
}

Rect polygonBounds(const SelectionPart& part) {
    Rect bounds;
    for (const Point point : part.points("points")) bounds = bounds | enclosing(point, point).grown(1);
    return bounds;
}

}  // namespace

ShapeType polygonShape() {
    return {.key = "polygon",
            .parameters = {{.key = "points", .kind = Parameter::Kind::Outline, .required = true}},
            .add = addPolygon,
            .bounds = polygonBounds};
}

}  // namespace edgewise
