#pragma once

#include <stop_token>

#include "core/image/image.h"

namespace edgewise {

/// What is known of a matte before it is solved.
struct Trimap {
    static constexpr float kKnown = 1000;

    Image guess;  ///< Alpha. It is 0 or 1 where it is known.
    Image trust;  ///< How hard alpha is pulled towards the guess: 0 for not at all, up to kKnown.

    bool isKnown(int x, int y) const { return trust(0, x, y) >= kKnown; }
};

/// Alpha for a photo with the trimap's bounds, by information flow (Aksoy, Aydın and Pollefeys 2017). Without
/// trusted pixels of both kinds, it is the guess.
Image solveAlpha(const Image& photo, const Trimap& trimap, const std::stop_token& stop);

}  // namespace edgewise
