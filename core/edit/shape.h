#pragma once

#include "core/edit/operation.h"
#include "core/edit/parameter.h"

namespace edgewise {

/// All that the program knows about one version of one kind of selection part.
struct ShapeType {
    std::string_view key;  ///< In recipes. A released key never changes.
    int version = 1;
    std::vector<Parameter> parameters;
    bool canSubtract = true;
    bool followsEdges = false;  ///< It hugs an object, and takes none of its surroundings.
    /// Joins the part to `total`, the coverage of those before it in a region of the photo shrunk by
    /// `shrink`.
    void (*add)(Image& total, const SelectionPart& part, const StepInput& photo, int shrink) = nullptr;
    /// Outside this, in source pixels, `add` changes nothing. Null if it may act anywhere.
    Rect (*bounds)(const SelectionPart& part) = nullptr;
};

}  // namespace edgewise
