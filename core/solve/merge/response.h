#pragma once

#include <array>
#include <span>

namespace edgewise {

/// A camera's inverse response curve, from its encoded levels to the linear light that made them: the sRGB
/// decoding times a smooth gain. One curve serves all three channels, so grey stays grey however poorly the
/// curve is known.
class Response {
public:
    static constexpr int kKnots = 33;
    /// The gain in stops, at levels evenly spaced from 0 to 1.
    using Correction = std::array<float, kKnots>;

    /// The correction is limited wherever it would make the curve fall.
    explicit Response(Correction correction = {});

    /// Replaces levels by linear light.
    void toLight(std::span<float> levels) const;

private:
    std::array<float, kKnots> gains_{};
};

}  // namespace edgewise
