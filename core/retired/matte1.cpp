// Version 1 of the matte shape. It leans on similar colours anywhere in the photo, and makes a defocused edge
// hard.

#include "core/edit/released.h"
#include "core/selections/matte.h"

namespace edgewise {

ShapeType matte1Shape() {
    ShapeType type = releasedShape("matte", 1);
    type.joins = false;
    type.edge = ShapeType::Edge::Matte;
    type.refine = [](Image& total, const SelectionPart& part, const Selection& before, const StepInput& photo,
                     int shrink) { refineByMatte({}, total, part, before, photo, shrink); };
    return type;
}

}  // namespace edgewise
