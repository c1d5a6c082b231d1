#pragma once

#include <stop_token>

#include "core/image/stroke.h"

/// Section 4.7, for one stroke: the geodesic cost for its colour to reach each pixel.
namespace edgewise {

/// The features that decide path costs, for a part of a photo at one scale. They depend on no stroke.
struct FeatureMap {
    static constexpr int kMargin = 11;

    /// `features` covers kMargin pixels around the region. Its channels run from 0 to 1: lightness, and two
    /// of chroma if there is colour. `p` is the norm of the filter that smooths them.
    FeatureMap(const Image& features, Rect region, int shrunkBy, float p, const std::stop_token& stop);

    Image surface;   ///< The features without noise and fine texture.
    Image grain;     ///< How much fine texture there was. It tells hair from skin of the same shade.
    Image steps;     ///< The stepCosts of `surface`.
    Image activity;  ///< About 1 where `surface` changes from pixel to pixel, and near 0 where it is flat.
    int shrink;

    std::size_t bytes() const { return surface.bytes() + grain.bytes() + steps.bytes() + activity.bytes(); }
};

/// How unlikely each value of a feature is among the pixels under a stroke: the negative logarithm of a
/// kernel density estimate, whose kernel is the filter's weight. Values that are common there have 0.
struct Surprisal {
    static constexpr int kLevels = 256;

    /// `cover` is above 0 under the stroke. It lies within the features' bounds, and is not all 0.
    Surprisal(const Image& features, int channel, const Image& cover, float p);

    std::array<float, kLevels> ofLevel{};  ///< For kLevels even steps of the feature, from 0 to 1.
    float mean = 0, pixels = 0;  ///< The feature's mean under the stroke, and the number of pixels there.
};

/// The cost for one stroke's colour to reach each pixel, in a part of a photo at one scale.
struct CostField {
    /// The cost of a pixel that cannot be reached.
    static constexpr float kInfiniteCost = 1e3F;

    Image cost;  ///< Above 0, and up to kInfiniteCost. Crossing an edge costs about its contrast.
    int shrink = 1;
};

/// Finds the cheapest paths from one stroke. A path costs more across edges, and through pixels that are
/// unlike those under the stroke.
class GeodesicSolver {
public:
    /// `cover` is 1 under the stroke. Path lengths are measured in units of `size`, which is in source
    /// pixels.
    GeodesicSolver(const FeatureMap& featureMap, const Image& cover, double size, float p);

    /// `cover` without the few pixels of quite another colour, such as a twig that the stroke crossed.
    Image withoutOutliers(const Image& cover, const FeatureMap& featureMap) const;
    /// Lowers `distance`, which is small at the seeds and kInfiniteCost elsewhere, to the cheapest path from
    /// any seed. Returns those distances, raised at pixels that are unlike the stroke's.
    CostField solve(Image& distance, const FeatureMap& featureMap, const Strokes& barriers) const;

private:
    /// The summed surprisal of a pixel's chroma channels; 0 if there are none.
    float chromaSurprisal(const FeatureMap& featureMap, int x, int y) const;

    std::vector<Surprisal> surface_;  ///< One for each channel of FeatureMap::surface.
    Surprisal grain_;
    double size_;
};

}  // namespace edgewise
