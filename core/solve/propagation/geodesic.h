#pragma once

#include <vector>

#include "core/image/image.h"

/// Geodesic distance transforms: the cost of the cheapest 8-connected path to each pixel, where crossing an
/// edge is expensive.
namespace edgewise {

/// The cheapest path from any seed to each pixel of a whole picture, row by row.
struct Geodesic {
    std::vector<float> distance;  ///< Huge if there are no seeds.
    std::vector<int> seed;        ///< The index of the pixel where the path starts.
};

/// A step between neighbouring pixels a and b costs
///
///     max(|features(a) - features(b)| - texture, 0) + |a - b| (length + (potential(a) + potential(b)) / 2)
struct GeodesicCosts {
    const Image& features;
    float texture = 0;                 ///< The change that is free, so that fine texture costs nothing.
    float length = 0;                  ///< The cost of each pixel of length.
    const Image* potential = nullptr;  ///< A further cost of length that varies by place. May be null.
};

/// Four channels: the cost of the step from each pixel to those above left, above, above right and left of
/// it. Steps that leave the bounds cost a huge amount.
Image stepCosts(const GeodesicCosts& costs);

/// Lowers each distance to that of any other pixel plus the cheapest path from there, within the image's
/// bounds. A path costs its `steps` (see stepCosts), each less `texture`, plus the `pixelCosts` of each pixel
/// that it enters times the step's length.
void propagateDistances(Image& distance, const Image& steps, const Image& pixelCosts, float texture);

/// The geodesic distance from the pixels where `seeds`, a whole picture, exceeds a half.
Geodesic geodesicFrom(const Image& seeds, const GeodesicCosts& costs);

}  // namespace edgewise
