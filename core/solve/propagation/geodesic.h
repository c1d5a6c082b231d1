#pragma once

#include <vector>

#include "core/image/image.h"

namespace edgewise {

/// For each pixel of a whole picture, row by row: the cheapest way to it from any seed.
struct Geodesic {
    std::vector<float> distance;  ///< Huge if there are no seeds.
    std::vector<int> seed;        ///< The index of the pixel where that way starts.
};

struct GeodesicCosts {
    const Image& features;             ///< A step costs the distance between its two pixels' features,
    float texture = 0;                 ///< less this much, so that fine texture is free,
    float length = 0;                  ///< plus this for each pixel of its length,
    const Image* potential = nullptr;  ///< plus this for the same, by place.
};

/// The cost of the step from each pixel to those above left, above, above right and left of it.
Image stepCosts(const GeodesicCosts& costs);

/// Lowers each distance to that of any other pixel plus the cheapest way from there, within its bounds. A way
/// costs its steps, each less `texture`, and the toll of each pixel that it enters.
void shortenWays(Image& distance, const Image& steps, const Image& toll, float texture);

/// Seeds are the pixels where `seeds` exceeds a half.
Geodesic geodesicFrom(const Image& seeds, const GeodesicCosts& costs);

}  // namespace edgewise
