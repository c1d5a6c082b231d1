#pragma once

#include "core/composite/paste_geometry.h"

namespace edgewise {

/// The source where it lands.
struct Layer {
    Image colour;
    Image cover;  ///< From 0 to 1.
    Image roles;  ///< As for Membrane. A plain paste has none.
};

/// The photo that is pasted on. Alpha is null if that is opaque.
struct Backdrop {
    SharedImage colour, alpha;
};

/// A Paste step that has looked at its source and its target.
struct AnalysedPaste : PasteGeometry {
    AnalysedPaste(const Step& paste, const StepInput& input);

    Backdrop under(const StepInput& target, Rect region, int shrink) const;
    Layer layer(const StepInput& target, Rect part, int shrink) const;
    /// The layer's colours, blended into `photo`. The layer must hold the whole region.
    Image blended(const Layer& layer, const Backdrop& photo, int shrink, const std::stop_token& stop) const;
    /// The result's alpha, on a target that has some.
    Image alpha(const StepInput& target, Rect region, int shrink) const;

    Operation removal;   ///< Renders the photo without the region, if that is moved.
    Rgb gains{1, 1, 1};  ///< That match the light, in linear light.

private:
    bool isFilled(const StepInput& target, Rect region, int shrink) const;
    SharedImage alphaUnder(const StepInput& target, Rect region, int shrink) const;
};

/// The colours of Porter and Duff's "over".
Image laidOver(const Backdrop& photo, const Layer& layer, Rect region);

/// Whether it only lays the source's colours on the photo, so that no pixel depends on the rim.
bool isPlain(const Step& paste);
bool fillsItsPlace(const Step& paste);
Rect pasteExtent(const Step& paste, Size photo);

}  // namespace edgewise
