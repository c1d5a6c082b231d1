#pragma once

#include <cmath>
#include <span>

/// The working encoding: the sRGB curve, continued above 1 and mirrored below 0.
namespace edgewise {

inline float toLinear(float encoded) {
    const float v = std::abs(encoded);
    return std::copysign(v <= 0.04045F ? v / 12.92F : std::pow((v + 0.055F) / 1.055F, 2.4F), encoded);
}

inline float toEncoded(float linear) {
    const float v = std::abs(linear);
    return std::copysign(v <= 0.0031308F ? v * 12.92F : 1.055F * std::pow(v, 1 / 2.4F) - 0.055F, linear);
}

/// Vectorised forms of the two conversions, which work in place.
void toLinear(std::span<float> values);
void toEncoded(std::span<float> values);

/// The logarithm to base 2 of positive values, and its inverse, which clamps its input to [-60, 60]. Both are
/// vectorised and work in place.
void toStops(std::span<float> values);
void fromStops(std::span<float> values);
/// Replaces positive values by their cube roots, in vector code.
void toCubeRoots(std::span<float> values);

}  // namespace edgewise
