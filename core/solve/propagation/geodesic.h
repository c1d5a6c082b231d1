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

/// Seeds are the pixels where `seeds` exceeds a half.
Geodesic geodesicFrom(const Image& seeds, const GeodesicCosts& costs);

}  // namespace edgewise
