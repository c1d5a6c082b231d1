#pragma once

#include "core/image/primaries.h"
#include "core/image/rows.h"

namespace edgewise {

/// Measures how bright a colour looks, in stops (log2 of light). Its light is halfway between its luminance
/// and its largest channel: by luminance alone, a pure red or blue would pass for a shadow and be lifted
/// until it glared.
struct LightMeter {
    Rgb luminance;  ///< The weight of each channel in luminance.
    float floor;    ///< Linear light that is added before the logarithm, to keep it finite.

    /// The light of a linear RGB colour, without the floor. It is never negative.
    float lightOf(float red, float green, float blue) const {
        constexpr float kLargestShare = 0.5F;
        const float mean = luminance[0] * red + luminance[1] * green + luminance[2] * blue;
        return greater(mean + kLargestShare * (greater(greater(red, green), blue) - mean), 0);
    }
    /// Fills `stops` with log2(`lightOf` + `floor`) for a row of linear RGB.
    void read(const RgbRows& light, std::span<float> stops) const;
    /// Returns the stops of an encoded RGB picture, as one channel.
    Image stopsOf(const Image& photo) const;
};

/// Samples the first channel of a whole picture on a regular grid, at up to about 20,000 pixels. With
/// `alpha`, pixels that are at least half transparent are left out.
std::vector<float> sampleOf(const Image& image, const Image* alpha);

/// The mean of `mapped` over the values; 0 if there are none.
float meanOf(const std::vector<float>& values, const std::function<float(float)>& mapped);

}  // namespace edgewise
