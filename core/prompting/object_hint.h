#pragma once

#include "core/edit/operation.h"
#include "core/edit/selection.h"

namespace edgewise {

/// One action by which a user asks for an object. Positions are in source pixels.
struct ObjectHint {
    enum class Kind {
        Clicks,  ///< A click or strokes.
        Box,
        Subject,
        Sky,
        /// Reads the selection's last object again from its marks, at `extent`.
        Extent,
    };
    /// Which reading of a first click is taken: the largest that the model finds plausible, or else the
    /// smallest, the middle or the largest of its three.
    enum class Extent { Likeliest, Part, Middle, Whole };

    Kind kind = Kind::Clicks;
    /// Points on the object, and points that are not. A click is one point on the object.
    Points on, off;
    Rect box;
    Extent extent = Extent::Likeliest;
    SelectionPart::Join join = SelectionPart::Join::Add;
    /// Whether what the object encloses is taken with it, such as a thing in the hands.
    bool fillsHoles = false;
    /// Whether a new object is openwork, such as a bush, so that what shows through it is left out.
    bool opensGaps = false;
};

/// Evenly spaced points along a stroke.
Points pointsAlong(const Stroke& stroke);

/// The hint of a stroke picture, in which light strokes are on the object and dark ones are not.
ObjectHint hintOfStrokePicture(const Source& picture, const StepInput& photo);

}  // namespace edgewise
