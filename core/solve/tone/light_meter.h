#pragma once

#include "core/image/primaries.h"
#include "core/image/rows.h"

namespace edgewise {

/// Reads how bright a colour looks, in stops. That is its luminance with a share of its largest channel: by
/// luminance alone, a pure red or blue would pass for a shadow and be lifted until it glared.
struct LightMeter {
    Rgb luminance;
    float floor;  ///< Light that is added before the logarithm.

    /// Of linear light.
    float lightOf(float red, float green, float blue) const {
        constexpr float kLargestShare = 0.5F;
        const float mean = luminance[0] * red + luminance[1] * green + luminance[2] * blue;
        return greater(mean + kLargestShare * (greater(greater(red, green), blue) - mean), 0);
    }
    void read(const RgbRows& light, std::span<float> stops) const;
    /// Of an encoded picture.
    Image stopsOf(const Image& photo) const;
};

/// An even sample of one channel's visible pixels.
std::vector<float> sampleOf(const Image& image, const Image* alpha);

/// The mean of `mapped` over the values; 0 if there are none.
float meanOf(const std::vector<float>& values, const std::function<float(float)>& mapped);

}  // namespace edgewise
