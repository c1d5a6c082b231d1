#pragma once

#include "core/composite/pasted_object.h"
#include "core/image/homography.h"

/// What every version of Paste shares. The source is the picture that the region is taken
/// from, and the target is the photo that it is pasted on. Roles are the pixel labels of a `Membrane`.
namespace edgewise {

/// Where a paste takes its pixels from and where it puts them.
struct PasteGeometry {
    /// One area of the shrunk target, and the part of the shrunk source that maps onto it.
    struct View {
        /// `area` is in the target's `frame`, and `read` is what warping needs of `sourceFrame`.
        Rect area, read;
        Size frame, sourceFrame;
        int sourceShrink;
        /// From the shrunk target's pixels to the shrunk source's.
        Homography toSource;

        /// Resamples an image of the source, which covers `read`, onto `area`.
        Image warped(const Image& source) const;
        /// The view of the source's mirror image beyond its left (-1) or right (1) edge, and its top or
        /// bottom. Its area is the part of this one that the image may touch.
        View mirrored(int across, int down) const;
        /// Marks what lies beyond the source's edge as absent, in the roles of a Membrane.
        void markAbsent(Image& roles) const;
    };

    PasteGeometry(const Step& paste, const StepInput& input);

    /// The bounds of the pasted region in the shrunk target, with the rim that a blend reads.
    Rect area(const StepInput& target, int shrink) const;
    /// The view for a `part` of the shrunk target. The source's shrink follows from the paste's scale.
    View viewOf(const StepInput& source, const StepInput& target, Rect part, int shrink) const;
    /// Brings warped colours into the target's primaries, and to grey if only their texture is wanted.
    void convert(Image& colour, const StepInput& source, const StepInput& target) const;

    Step step;
    /// The region's bounds in the source and in the target, each at full size. Either may be empty.
    Rect sourceBounds, targetBounds;
    /// The size of a source pixel in the target, on average over the region.
    double scale;
};

/// From a Paste step's source to the photo, in the pixels of each.
Homography placementOf(const Step& paste);
/// The last part of that: mirroring, scaling and turning about the pivot, and the shift.
Affine poseOf(const Step& paste);
/// The first part: four points of the source, and where they are pulled to. Nothing if the step has none, or
/// they are not two convex quadrilaterals.
std::optional<std::pair<Quad, Quad>> pulledCornersOf(const Step& paste);
/// The radius of equation 10's window in the shrunk photo, or 0 for the Poisson equation.
int blendRadiusOf(const Step& paste, int shrink);
/// Generous bounds of the pasted region in the photo, found without reading any pixels.
Rect placedBoundsOf(const Step& paste, Size photo);

/// The soft edge of "Keep own colours": 0 on the fixed pixels of `roles`, rising to 1 over `edge` pixels.
Image fadeFromRim(const Image& roles, float edge);

/// Paste's `StepType::missingInput`.
std::optional<MissingInput> missingForPaste(const Step& step);
/// Paste's `StepType::refit`. A source from another file is not resized with the photo, so its region and
/// pivot stay as they were, and the paste is scaled about the pivot instead.
void refitPaste(Step& paste, const Step& before, Point scale);

}  // namespace edgewise
