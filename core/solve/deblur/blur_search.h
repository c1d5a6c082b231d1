#pragma once

#include <functional>
#include <stop_token>

#include "core/image/image.h"

namespace edgewise {

/// The result of blind estimation of a photo's blur kernel.
struct FoundBlur {
    enum class Verdict {
        Blurred,   ///< A kernel was found.
        Sharp,     ///< The blur is no more than a good lens leaves.
        Unsure,    ///< No reliable kernel was found.
        Streaked,  ///< Streaks of lights show camera shake, but are clipped and so give no kernel.
    };

    Verdict verdict = Verdict::Unsure;
    Image kernel;  ///< Empty unless the verdict is `Blurred`.

    std::size_t bytes() const { return sizeof(FoundBlur) + kernel.bytes(); }
};

// Encoded values above this count as clipped. Noise and compression scatter them this far below white.
constexpr float kClippedFrom = 0.97F;

/// Returns encoded RGB that covers `region` of the photo shrunk by `shrink`.
using PhotoReader = std::function<SharedImage(Rect region, int shrink)>;

/// Estimates the blur kernel in `part` of a photo, from the photo alone.
FoundBlur findBlur(const PhotoReader& read, Rect part, const std::stop_token& stop);

}  // namespace edgewise
