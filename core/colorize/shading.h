#pragma once

#include "core/image/gather.h"
#include "core/image/rows.h"
#include "core/image/runs.h"

/// The shading model of Colorize: how a painted surface's colour varies with the light on it. Greys are the
/// Rec. 601 luma of encoded values.
namespace edgewise {

/// The gain on a surface's tint at a given grey. Up to a little over its usual `tone`, more light brings more
/// colour. Anything lighter is a highlight or a stray hair and has less, as does the approach to white.
inline float shading(float grey, float tone) {
    // Chroma rises as d / (d + kHalfWay), where d is kBlack plus the grey up to kFullyLit times the tone.
    // kGlintFade is how fast light beyond that lowers it, relative to the tone plus kDimmest.
    constexpr float kBlack = 0.03F, kHalfWay = 0.6F, kFullyLit = 1.3F, kGlintFade = 1.2F, kDimmest = 0.1F;
    // Chroma falls to 0 at the grey kWhite, and is halved kShoulder below it.
    constexpr float kWhite = 1.02F, kShoulder = 0.1F;
    const float diffuse = within(grey, 0, kFullyLit * tone) + kBlack,
                glint = greater(grey - kFullyLit * tone, 0);
    const float headroom = greater(kWhite - grey, 0);
    return diffuse * headroom * (tone + kDimmest) /
           ((diffuse + kHalfWay) * (headroom + kShoulder) * (tone + kDimmest + kGlintFade * glint));
}

/// A paint's tint: its red and blue minus its grey, divided by the shading at that grey.
std::array<float, 2> tintOf(const Rgb& paint);

/// Colours the photo within the field's bounds, and preserves its grey. Channels 0 and 1 of `field` are the
/// red and blue tints, premultiplied by channel 2, the share of the photo's own colour that they replace.
/// Channel 3 is the surface's usual grey. Warm and green tints turn towards yellow where the photo is lighter
/// than that, and away from it where it is darker, by up to `hueTurn` radians from black to white.
Image applyTints(const Image& photo, const Image& field, float strength, float hueTurn);

/// A look-up table from the grey of an object's pixel to its colour once the object is recoloured.
class Dye {
public:
    /// `tone` is the object's usual grey. It moves by the share `lightness` of the way to the paint's grey.
    /// `strength` scales the saturation.
    Dye(const Rgb& paint, float tone, float lightness, float strength);

    /// Dyes an object's share of each pixel. Channels 0 to 2 of `object` are its own colours, and channel 3
    /// that share.
    void applyTo(const PixelRun& run, const Image& object) const;

private:
    static constexpr int kLevels = 256;
    std::array<float, std::size_t{kLevels + 1} * kGathered> colours_{};  ///< Each is padded for `gather`.
};

}  // namespace edgewise
