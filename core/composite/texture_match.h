#pragma once

#include "core/composite/paste_geometry.h"
#include "core/solve/noise/grain.h"

/// Gives a pasted object the sharpness and the grain of its new photo.
namespace edgewise {

/// What Paste does to the object's finest detail, in the pixels of the photo at full size.
struct TextureMatch {
    TextureMatch() = default;
    /// Measures both photos if the step asks for that, and adds its two sliders.
    TextureMatch(const PasteGeometry& paste, const StepInput& source, const StepInput& target);

    /// The variance of a Gaussian blur, in square pixels. If it is negative, such a blur is undone.
    float blur = 0;
    /// The standard deviation of the object's noise, and the share of it that is taken out.
    float noise = 0, smoothing = 0;
    Grain grain;
    Findings findings;

    /// How far around a region `apply` reads.
    int margin(int shrink) const;
    /// What the coverage means for a blur: nothing, that no colour is taken from beyond it, or also that the
    /// outline is blurred or sharpened too.
    enum class Edge { None, Colours, Outline };
    /// Changes the object in `region`. Both images hold that and its margin, as far as the picture goes.
    void apply(Image& colour, Image& coverage, Rect region, int shrink, Edge edge) const;
};

/// An upper limit of `TextureMatch::margin` at full size, found without reading any pixels.
int widestTextureMargin(const Step& paste, Size photo);

}  // namespace edgewise
