#pragma once

#include <vector>

#include "core/image/rows.h"

/// The two global curves of a tone map: one compresses the base layer, and one fits the result to the screen.
namespace edgewise {

/// Compresses the base layer, from stops to stops. Its slope follows a root of their histogram (after Larson
/// et al. 1997), so that a small bright window does not take the contrast of the room.
class BaseCurve {
public:
    /// `bases` is a sample of the base layer. `compression`, up to 1, is the slope where they are of average
    /// density.
    BaseCurve(std::vector<float> bases, float compression);

    float operator()(float base) const;

private:
    static constexpr int kSteps = 32;  ///< The histogram's bins, which are the curve's linear segments.

    /// Where the first segment starts, the slope beyond both ends, and a segment's width in stops.
    float lowest_, outerSlope_, step_;
    std::array<float, kSteps + 1> levels_{};  ///< The curve's value at the ends of the segments.
};

/// Maps compressed stops to the screen: an exposure, a shoulder that rolls off towards white, and a toe that
/// deepens black.
struct ScreenCurve {
    /// `exposure` is in stops, `white` is the linear light that the shoulder takes to 1, and `black` is the
    /// encoded amount that the toe subtracts.
    float exposure = 0, white = 1, black = 0;

    /// Replaces stops by linear light on the screen.
    void show(std::span<float> stops) const;

    /// The extended Reinhard curve, on linear light.
    float shoulder(float light) const { return lesser(light * (1 + light / square(white)) / (1 + light), 1); }
    /// Subtracts `black` softly, so that 0 and 1 stay where they are.
    float toe(float encoded) const {
        return (encoded - black * encoded / std::sqrt(square(encoded) + square(black) + 1e-12F)) /
               (1 - black / std::sqrt(1 + square(black)));
    }
};

/// What `fitScreenCurve` is to achieve.
struct ScreenTargets {
    float mean, black;  ///< The encoded values for the picture's mean, and for its darkest tone.
    double darkest;     ///< The percentile that stands for that tone, from 0 to 1.
    /// Stops from this value up stay white: they have no detail to recover, and would turn a dirty grey. It
    /// is infinite if nothing is blown.
    float blown;
    float brightness;          ///< Stops that are added to the exposure after the fit.
    float deepestToe = 0.45F;  ///< The upper limit of `ScreenCurve::black`.
    /// The lower limit of `ScreenCurve::white` in a picture that has blown areas. In others it is 1.
    float lowestBlownWhite = 0.25F;
};

/// Fits the curve that takes a sample of a picture's `stops` to `targets`.
ScreenCurve fitScreenCurve(std::vector<float> stops, const ScreenTargets& targets);

}  // namespace edgewise
