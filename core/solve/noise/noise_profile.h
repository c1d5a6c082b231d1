#pragma once

#include <vector>

#include "core/image/image.h"

namespace edgewise {

/// Converts encoded RGB to opponent channels: lightness, red against blue, and magenta against green. The
/// axes are orthonormal, so white noise keeps its level, and a grey's lightness is `kLightnessOfWhite` times
/// its value.
Image toOpponent(const Image& rgb, Rect region);
/// Converts opponent channels back to encoded RGB, in place.
void fromOpponent(Image& image);
constexpr float kLightnessOfWhite = 1.7320508F;

/// How strong a photo's noise is in each opponent channel, by frequency and by tone. A camera's noise is far
/// from white: demosaicing, its own denoising and compression leave little at the finest scale.
struct NoiseProfile {
    static constexpr int kRings = 8, kTones = 9;

    /// The noise's variance in a coefficient of an orthonormal transform, for each channel, in rings of
    /// rising radial frequency.
    std::array<std::array<float, kRings>, 3> spectrum{};
    /// The factor on `spectrum` for each channel, at tones evenly spaced from black to white.
    std::array<std::array<float, kTones>, 3> gains{};

    /// Interpolates `spectrum` at `frequency`, in cycles a pixel.
    float density(int channel, float frequency) const;
    /// The variance of a pixel due to the frequencies from `lowest` to `highest`, before `gains` apply.
    float variance(int channel, float lowest = 0, float highest = 1) const;

    static std::size_t bytes() { return sizeof(NoiseProfile); }
};

/// Measures the noise in the flattest places of each tone, in `patches` of encoded RGB. The profile is all
/// zero if no tone has enough usable area.
NoiseProfile profileNoise(const std::vector<Image>& patches);

}  // namespace edgewise
