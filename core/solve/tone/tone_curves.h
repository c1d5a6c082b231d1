#pragma once

#include <vector>

#include "core/image/rows.h"

/// The two curves of a tone map that serve the whole picture.
namespace edgewise {

/// Takes the base layer's stops to fewer. Its slope follows a root of their histogram (after Larson et al.
/// 1997), so that a small bright window does not take the contrast of the room.
class BaseCurve {
public:
    /// `compression` is the slope where `bases` are of average density.
    BaseCurve(std::vector<float> bases, float compression);

    float operator()(float base) const;

private:
    static constexpr int kSteps = 32;

    float lowest_, outer_, step_;
    std::array<float, kSteps + 1> levels_{};
};

/// From compressed stops to the screen.
struct ScreenCurve {
    float exposure = 0, white = 1, black = 0;  ///< In stops; in linear light; in encoded values.

    /// Replaces stops by linear light on the screen.
    void show(std::span<float> stops) const;

    float shoulder(float light) const { return lesser(light * (1 + light / square(white)) / (1 + light), 1); }
    float toe(float encoded) const {
        return (encoded - black * encoded / std::sqrt(square(encoded) + square(black) + 1e-12F)) /
               (1 - black / std::sqrt(1 + square(black)));
    }
};

struct ScreenAims {
    float mean, black;  ///< Encoded: of the picture, and of its darkest tone.
    double darkest;     ///< The percentile that stands for that tone.
    float blown;  ///< Stops that stay white: they have no detail to recover, and would turn a dirty grey.
    float brightness;          ///< Stops that are added afterwards.
    float deepestToe = 0.45F;  ///< The limit of `ScreenCurve::black`.
    float lowestBlownWhite =
        0.25F;  ///< The limit of `ScreenCurve::white`, in a picture that has blown areas.
};

/// The curve that takes a sample of a picture's `stops` to these aims.
ScreenCurve fitScreenCurve(std::vector<float> stops, const ScreenAims& aims);

}  // namespace edgewise
