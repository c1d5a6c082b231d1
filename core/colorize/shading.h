#pragma once

#include "core/image/primaries.h"

/// The shading model of Colorize: how a painted surface's colour varies with the light on it. Greys are the
/// Rec. 601 luma of encoded values.
namespace edgewise {

/// A paint's tint: its red and blue minus its grey, divided by the shading at that grey.
std::array<float, 2> tintOf(const Rgb& paint);

/// Colours the photo within the field's bounds, and preserves its grey. Channels 0 and 1 of `field` are the
/// red and blue tints, premultiplied by channel 2, the share of the photo's own colour that they replace.
/// Channel 3 is the surface's usual grey.
Image applyTints(const Image& photo, const Image& field, float strength);

/// A look-up table from the grey of an object's pixel to its colour once the object is recoloured.
class Dye {
public:
    /// `tone` is the object's usual grey. It moves by the share `lightness` of the way to the paint's grey.
    /// `strength` scales the saturation.
    Dye(const Rgb& paint, float tone, float lightness, float strength);

    Rgb operator()(float grey) const;

private:
    static constexpr int kLevels = 256;
    std::array<Rgb, kLevels + 1> colours_{};
};

}  // namespace edgewise
