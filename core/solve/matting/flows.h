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

/// The balance of the terms, of which the colour-mixture term has weight 1. The defaults suit a narrow band.
struct FlowWeights {
    double laplacian = 0.15;
    /// The sampling term's base weight, and how many times that is added for a sampled alpha of 0 or 1.
    float sampling = 0.02F, purityBonus = 2;
    /// The colour difference that one pixel of distance counts as, when samples are chosen.
    float samplingDistance = 0.03F;
    float prior = 1;  ///< A factor on the trimap's trust.
    /// The weight of a pixel's place between the known sides, where it has no prior and its colour says
    /// little.
    float position = 0;
    /// A gain on alpha about 0.5, which removes the haze that least squares leave.
    float contrast = 1.08F;
};

/// Solves alpha by information-flow matting (Aksoy, Aydın and Pollefeys 2017). `photo` has the trimap's
/// bounds. Returns the guess unchanged unless both subject and background have trusted pixels.
Image solveAlpha(const Image& photo, const Trimap& trimap, const std::stop_token& stop,
                 const FlowWeights& weights = {});

}  // namespace edgewise
