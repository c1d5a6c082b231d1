#pragma once

#include "core/edit/shape.h"
#include "core/solve/matting/matte.h"
#include "core/solve/objects/object_cut.h"

namespace edgewise {

/// The result of a cut, over a part of the photo that is shrunk by `shrink`: 1 on the object, else 0.
struct ObjectMask {
    Image inside;
    int shrink = 1;

    /// The object's bounds, in source pixels. Empty if there is no object.
    Rect box() const;
    /// The area in which its outline is refined, in source pixels. Empty if there is no object.
    Rect surroundings(Size photo) const;
    std::size_t bytes() const { return inside.bytes(); }
};

/// The stages of Quick select that its versions share: `cut`, then `refined`, then `matteOf`.
class QuickSolver {
public:
    /// Refines an outline at one scale. It gets a guess, and the shrink of the photo that the guess is in.
    using Refine = std::function<Image(const Image& guess, int shrink)>;

    /// How many pixels the outline may move at each scale.
    static constexpr int kSlack = 3;

    /// Takes the box and the stroke picture of `part`, and `strokes` in place of its own.
    QuickSolver(const SelectionPart& part, std::span<const SharedStroke> strokes, const StepInput& photo);

    /// Makes the first, coarse cut, by calling `cutIn` with views in source pixels. The view widens while the
    /// object touches its edge. A small object is cut again in a closer view, unless it would touch the edge
    /// of that. Every view contains `alsoSeen`.
    ObjectMask cut(const std::function<ObjectMask(Rect view)>& cutIn, Rect alsoSeen = {}) const;
    /// Refines the outline at ever finer scales, about doubling each time, down to a shrink of `finest`.
    ObjectMask refined(const ObjectMask& coarse, int finest, const Refine& refine) const;
    /// Softens the outline by solving alpha in a narrow band along it. A draft skips that solve.
    Matte matteOf(const ObjectMask& object, bool isDraft) const;

    /// The marks in a region of the shrunk photo, as in MarkedPhoto. The stroke picture overrides the box,
    /// and strokes both.
    Image marksIn(Rect region, int shrink) const;

private:
    struct PictureMarks;

    std::span<const SharedStroke> strokes_;
    const StepInput& photo_;
    std::shared_ptr<const PictureMarks> picture_;
    /// In source pixels: the user's box, and the bounds of the marks on the object and on the background.
    Rect box_, objectMarks_, backgroundMarks_;
};

}  // namespace edgewise
