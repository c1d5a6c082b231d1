#pragma once

#include "core/composite/light_match.h"
#include "core/composite/shadow.h"
#include "core/composite/texture_match.h"

/// Paste's pixels: the warped source as a layer, its seamless blend, and compositing it over the photo.
namespace edgewise {

/// The source, warped onto a part of the target.
struct Layer {
    Image colour;
    Image coverage;  ///< From 0 to 1.
    /// Each pixel's role in the `Membrane`: free, fixed or absent. Empty for a plain paste.
    Image roles;

    std::size_t bytes() const { return colour.bytes() + coverage.bytes() + roles.bytes(); }
};

/// The photo that is pasted on. `alpha` is null if it is opaque.
struct Backdrop {
    SharedImage colour, alpha;
};

/// What the versions of Paste do differently.
struct PasteMethods {
    Operation (*fill)(const Selection& region, const StepInput& input);
    Rgb (*matchLight)(const PlaceInPhoto& from, const PlaceInPhoto& to, float share);
};

/// A Paste step with what its analysis found.
struct AnalysedPaste : PasteGeometry {
    /// `paste` must be of the newest version.
    AnalysedPaste(const Step& paste, const StepInput& input, const PasteMethods& version);

    /// The target before the paste, with the region's old place filled if the region is moved.
    Backdrop backdropIn(const StepInput& target, Rect region, int shrink) const;
    Layer layer(const StepInput& target, Rect part, int shrink) const;
    /// The layer's colours, blended into `backdrop`. The layer must hold the whole region.
    Image blended(const Layer& layer, const Backdrop& backdrop, int shrink,
                  const std::stop_token& stop) const;
    /// Lays the shadows and then the layer on the photo, within the step's mask.
    Image composite(const StepInput& target, const Backdrop& photo, Layer layer, Rect region,
                    int shrink) const;
    /// The result's alpha, on a target that has some.
    Image alpha(const StepInput& target, Rect region, int shrink) const;

    const PasteMethods* methods;
    /// Renders the photo without the region. Empty unless the region is moved.
    Operation removal;
    /// The gains of "Match the light" in linear light: for the object, or under a new sky for the land.
    Rgb gains{1, 1, 1}, landGains{1, 1, 1};
    Shadows shadows;
    TextureMatch texture;
    /// If set, the mask and what shows through it are found in this picture, and not in the target. That is
    /// slow, so a gesture holds it.
    const StepInput* heldTarget = nullptr;

private:
    /// Whether the fill of the old place reaches into `region`.
    bool overlapsFill(const StepInput& target, Rect region, int shrink) const;
    SharedImage backdropAlpha(const StepInput& target, Rect region, int shrink) const;
};

/// Whether the paste only lays the source's colours on the photo, so that no pixel depends on the rim.
bool isPlainPaste(const Step& paste);
/// Whether the region is moved within the photo, so that its old place is filled as Remove would.
bool fillsOldPlace(const Step& paste);
/// Paste's `StepType::extent`: the pasted region, and its old place if that is filled.
Rect pasteExtent(const Step& paste, Size photo);

}  // namespace edgewise
