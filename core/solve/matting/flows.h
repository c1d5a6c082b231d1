#pragma once

#include <stop_token>

#include "core/image/image.h"

namespace edgewise {

/// What is known of a matte before it is solved: a soft trimap, in which an unknown pixel may have a prior.
struct Trimap {
    /// A pixel with this much trust is known: its alpha is not solved for.
    static constexpr float kKnown = 1000;

    Image guess;  ///< The prior alpha. It is 0 or 1 at known pixels.
    Image trust;  ///< The weight of the prior, from 0 for none up to kKnown.

    bool isKnown(int x, int y) const { return trust(0, x, y) >= kKnown; }
};

/// Solves alpha by information-flow matting (Aksoy, Aydın and Pollefeys 2017). `photo` has the trimap's
/// bounds. Returns the guess unchanged unless both subject and background have trusted pixels.
Image solveAlpha(const Image& photo, const Trimap& trimap, const std::stop_token& stop);

}  // namespace edgewise
