#pragma once

#include <functional>
#include <stop_token>

#include "core/image/image.h"

namespace edgewise {

struct FoundBlur {
    enum class Verdict {
        Blurred,
        Sharp,
        Unsure,
        Streaked,  ///< Its lights show that it is shaken, but none of them gives a kernel to trust.
    };

    Verdict verdict = Verdict::Unsure;
    Image kernel;  ///< Only if it is blurred.

    std::size_t bytes() const { return sizeof(FoundBlur) + kernel.bytes(); }
};

constexpr float kClippedFrom = 0.97F;  // Encoded. Noise and compression scatter clipped values so far.

/// Encoded RGB that covers a region of the photo, shrunk by a factor.
using PhotoReader = std::function<SharedImage(Rect region, int shrink)>;

/// Estimates how one point was smeared in `part` of a photo, from the photo alone.
FoundBlur findBlur(const PhotoReader& read, Rect part, const std::stop_token& stop);

}  // namespace edgewise
