#pragma once

#include "core/image/primaries.h"

/// How a painted surface looks in more and in less light than its stroke shows.
namespace edgewise {

/// A colour's red and blue above its grey, without the shading of that grey.
std::array<float, 2> tintOf(const Rgb& paint);

/// Colours the photo within the field's bounds, and keeps its grey. The field holds the two tints times their
/// share, then that share of the photo's own colour which they replace, and then the surface's usual grey.
Image coloured(const Image& photo, const Image& field, float strength);

/// The colour of a dyed object, by the grey that it had before.
class Dye {
public:
    /// `tone` is the object's usual grey. It moves by the share `lightness` of the way to the paint's.
    Dye(const Rgb& paint, float tone, float lightness, float strength);

    Rgb operator()(float grey) const;

private:
    static constexpr int kLevels = 256;
    std::array<Rgb, kLevels + 1> colours_{};
};

}  // namespace edgewise
