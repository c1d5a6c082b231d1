#pragma once

#include <vector>

#include "core/image/image.h"

namespace edgewise {

/// Lightness, red against blue, and green against both, of encoded RGB. The axes are orthonormal, so white
/// noise keeps its level, and a grey's lightness is `kLightnessOfWhite` times its value.
Image toOpponent(const Image& rgb, Rect region);
void fromOpponent(Image& image);
constexpr float kLightnessOfWhite = 1.7320508F;

/// How strong a photo's noise is in each opponent channel, by frequency and by tone. A camera's noise is far
/// from white: demosaicing, its own denoising and compression leave little at the finest scale.
struct NoiseProfile {
    static constexpr int kRings = 8, kTones = 9;

    /// The variance of an orthonormal transform's coefficient, in rings of rising frequency.
    std::array<std::array<float, kRings>, 3> spectrum{};
    /// What that is multiplied by, at even steps from black to white.
    std::array<std::array<float, kTones>, 3> gains{};

    /// `frequency` is in cycles a pixel.
    float density(int channel, float frequency) const;
    /// `tone` is the encoded value of a grey.
    float gain(int channel, float tone) const {
        const float place = std::min(std::max(0.F, tone), 0.999F) * (kTones - 1);
        const int below = int(place);
        return gains[channel][below] +
               (place - float(below)) * (gains[channel][below + 1] - gains[channel][below]);
    }
    /// Before `gain`, the variance that the frequencies from `lowest` to `highest` give a pixel.
    float variance(int channel, float lowest = 0, float highest = 1) const;

    static std::size_t bytes() { return sizeof(NoiseProfile); }
};

/// From the flattest places, tone by tone, in `patches` of encoded RGB. All zero if there is nothing to go
/// by.
NoiseProfile profileNoise(const std::vector<Image>& patches);

}  // namespace edgewise
