#pragma once

#include "core/edit/shape.h"
#include "core/solve/matting/defocus.h"
#include "core/solve/matting/flows.h"
#include "core/solve/matting/matte.h"

namespace edgewise {

/// Finds where a solved matte's edge is out of focus, in the photo shrunk by `shrink`.
DefocusedEdge defocusOf(const Matte& matte, const StepInput& photo, int shrink);

/// What the versions of the matte shape differ in.
struct MatteMethod {
    FlowWeights weights;
    bool matchesDefocus = false;
};

/// The matte shape's `refine`.
void refineByMatte(const MatteMethod& method, Image& total, const SelectionPart& part,
                   const Selection& before, const StepInput& photo, int shrink);

}  // namespace edgewise
