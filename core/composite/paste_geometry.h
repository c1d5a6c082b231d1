#pragma once

#include "core/edit/step.h"

/// What every version of Paste, and its sketch, share.
namespace edgewise {

/// Where a paste takes its pixels from and where they land.
struct PasteGeometry {
    /// One area of the shrunk photo, and the part of the source that lands on it.
    struct View {
        Rect area, read;
        Size frame, sourceFrame;
        int sourceShrink;
        Affine toSource;

        Image warped(const Image& source) const;
        /// Marks what lies beyond the source's edge as absent, in the roles of a Membrane.
        void markAbsent(Image& roles) const;
    };

    PasteGeometry(const Step& paste, const StepInput& input);

    /// Of the landed region, with a pixel to spare.
    Rect area(const StepInput& target, int shrink) const;
    View viewOf(const StepInput& source, const StepInput& target, Rect part, int shrink) const;
    /// The part of the shrunk source that holds the region.
    Rect selectedIn(const View& view) const;
    /// Brings landed colours into the photo's space, or to grey if only their texture is wanted.
    void convert(Image& colour, const StepInput& source, const StepInput& target) const;

    /// Calls `use` with the picture that the region is taken from.
    template <class Use>
    auto withSource(const StepInput& target, const Use& use) const {
        return use(step.file("source") ? *target.open(step.file("source")) : target);
    }

    Step step;
    Rect selected, landed;  ///< In the source's and the photo's own pixels.
};

/// From a Paste step's source to the photo, in the pixels of each.
Affine placementOf(const Step& paste);
/// Around where the region lands. It is found without any pixels.
Rect landingOf(const Step& paste, Size photo);

/// How much of the kept colours shows at each pixel: they fade in over `edge` pixels from the fixed ones.
Image fadeFromRim(const Image& roles, float edge);

/// Paste's `StepType::missingInput`.
std::optional<MissingInput> missingForPaste(const Step& step);
/// Paste's `StepType::refit`. Another photo's pixels keep their size: the region is scaled instead, about
/// where its pivot lands.
void refitPaste(Step& paste, const Step& before, Point scale);

}  // namespace edgewise
