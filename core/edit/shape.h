#pragma once

#include "core/edit/operation.h"
#include "core/edit/parameter.h"

namespace edgewise {

/// All that the program knows about one version of one kind of selection part.
struct ShapeType {
    enum class Edge {
        Drawn,
        Found,  ///< It follows an object's.
        Matte,  ///< The same, and says how much of each pixel the object covers.
        Fade,
    };

    std::string_view key;  ///< In recipes. A released key never changes.
    int version = 1;
    std::vector<Parameter> parameters;
    bool joins = true;  ///< False if it only reworks the parts before it.
    Edge edge = Edge::Drawn;
    /// Adds the part to `total`, or subtracts it. That is the coverage of the parts before it, in a region of
    /// the photo shrunk by `shrink`.
    void (*add)(Image& total, const SelectionPart& part, const StepInput& photo, int shrink) = nullptr;
    /// In place of `add`, for a part that must see those before it beyond the region.
    void (*refine)(Image& total, const SelectionPart& part, const Selection& before, const StepInput& photo,
                   int shrink) = nullptr;
    /// Outside this, in source pixels, it covers nothing. Null if it may act anywhere.
    Rect (*bounds)(const SelectionPart& part) = nullptr;
};

}  // namespace edgewise
