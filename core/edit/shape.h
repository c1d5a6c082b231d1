#pragma once

#include "core/edit/operation.h"
#include "core/edit/parameter.h"

namespace edgewise {

/// All that the program knows about one version of one kind of selection part.
struct ShapeType {
    /// What decides where the part ends.
    enum class Edge {
        Drawn,     ///< The geometry that the user drew, and no pixels.
        Detected,  ///< An object's edge, detected in the picture.
        Matte,     ///< An object's edge, with the share of each pixel that the object covers.
        Fade,      ///< A gradual fall-off, by position, lightness or colour.
    };

    std::string_view key;  ///< The name in recipes. A released key never changes.
    int version = 1;
    std::vector<Parameter> parameters;
    /// Whether the part can be added, subtracted or intersected. False if it only reworks the parts before
    /// it.
    bool joins = true;
    Edge edge = Edge::Drawn;
    /// Adds the part's coverage to `total`, or subtracts it. `total` is the coverage of the earlier parts, in
    /// a region of the photo shrunk by `shrink`.
    void (*add)(Image& total, const SelectionPart& part, const StepInput& photo, int shrink) = nullptr;
    /// Replaces `add` for a part that must see the earlier parts, `before`, beyond the region.
    void (*refine)(Image& total, const SelectionPart& part, const Selection& before, const StepInput& photo,
                   int shrink) = nullptr;
    /// The area, in source pixels, outside which the part covers nothing. Null if it may act anywhere.
    Rect (*bounds)(const SelectionPart& part) = nullptr;
};

}  // namespace edgewise
