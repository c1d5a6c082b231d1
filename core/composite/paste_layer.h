#pragma once

#include "core/composite/paste_geometry.h"

/// Paste's pixels: the warped source as a layer, its seamless blend, and compositing it over the photo.
namespace edgewise {

/// The source, warped onto a part of the target.
struct Layer {
    Image colour;
    Image coverage;  ///< From 0 to 1.
    /// Each pixel's role in the `Membrane`: free, fixed or absent. Empty for a plain paste.
    Image roles;
};

/// The photo that is pasted on. `alpha` is null if it is opaque.
struct Backdrop {
    SharedImage colour, alpha;
};

/// A Paste step with what its analysis found: the geometry, the fill of the old place and the light's gains.
struct AnalysedPaste : PasteGeometry {
    AnalysedPaste(const Step& paste, const StepInput& input);

    /// The target before the paste, with the region's old place filled if the region is moved.
    Backdrop backdropIn(const StepInput& target, Rect region, int shrink) const;
    Layer layer(const StepInput& target, Rect part, int shrink) const;
    /// The layer's colours, blended into `backdrop`. The layer must hold the whole region.
    Image blended(const Layer& layer, const Backdrop& backdrop, int shrink,
                  const std::stop_token& stop) const;
    /// The result's alpha, on a target that has some.
    Image alpha(const StepInput& target, Rect region, int shrink) const;

    /// Renders the photo without the region. Empty unless the region is moved.
    Operation removal;
    /// The gains of "Match the light", in linear light.
    Rgb gains{1, 1, 1};

private:
    /// Whether the fill of the old place reaches into `region`.
    bool overlapsFill(const StepInput& target, Rect region, int shrink) const;
    SharedImage backdropAlpha(const StepInput& target, Rect region, int shrink) const;
};

/// The colours of Porter and Duff's "over".
Image compositeOver(const Backdrop& photo, const Layer& layer, Rect region);

/// Whether the paste only lays the source's colours on the photo, so that no pixel depends on the rim.
bool isPlainPaste(const Step& paste);
/// Whether the region is moved within the photo, so that its old place is filled as Remove would.
bool fillsOldPlace(const Step& paste);
/// Paste's `StepType::extent`: the pasted region, and its old place if that is filled.
Rect pasteExtent(const Step& paste, Size photo);

}  // namespace edgewise
