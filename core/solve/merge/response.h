#pragma once

#include <array>
#include <span>

namespace edgewise {

/// From a camera's levels to the light that made them: the sRGB curve times a smooth gain. One curve serves
/// all three channels, so grey stays grey however poorly it is known.
class Response {
public:
    static constexpr int kKnots = 33;
    /// In stops, at levels evenly spaced from 0 to 1.
    using Correction = std::array<float, kKnots>;

    /// Where the correction would make the curve fall, it is eased.
    explicit Response(Correction correction = {});

    /// In place.
    void toLight(std::span<float> levels) const;

private:
    std::array<float, kKnots> gains_{};
};

}  // namespace edgewise
