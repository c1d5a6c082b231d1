#pragma once

#include "core/composite/paste_geometry.h"

/// The shadows of a pasted object that stands on level ground: the one where it touches, and the one that it
/// casts.
namespace edgewise {

/// How much a Paste step's shadows darken the photo, on a coarse grid that moves with the object.
class Shadows {
public:
    Shadows() = default;
    Shadows(const PasteGeometry& paste, const StepInput& source);

    /// In the photo's pixels. Empty if there are no shadows.
    Rect bounds() const;
    /// Darkens the part of `photo` that they reach, by `mask` if there is one.
    void darken(Image& photo, const Image* mask, int shrink) const;

private:
    struct Grid;
    std::shared_ptr<const Grid> grid_;
    Point offset_;
};

/// Where the shadow of a point falls that is one pixel above the ground, counted from the ground below it.
Point shadowDirectionOf(const Step& paste);
/// Sets the direction and length that give this.
void setShadowDirection(Step& paste, Point direction);

/// A generous margin around the placed object that holds its shadows, for one of at most this size.
int shadowReach(const Step& paste, int longSide);

}  // namespace edgewise
