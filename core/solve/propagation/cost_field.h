#pragma once

#include <stop_token>

#include "core/image/stroke.h"

/// Section 4.7, a stroke at a time: how hard it is for its colour to get to each pixel.
namespace edgewise {

/// A part of a photo at one scale, as colour finds it.
struct FeatureMap {
    static constexpr int kMargin = 11;

    /// `features` covers kMargin around the region. Its channels run from 0 to 1: the light, and two more if
    /// there is colour.
    FeatureMap(const Image& features, Rect region, int shrunkBy, float p, const std::stop_token& stop);

    Image surface;  ///< The features without noise and fine texture,
    Image grain;    ///< and how much of that there was. It tells hair from skin in the same shade.
    Image steps;    ///< See stepCosts.
    Image unrest;   ///< About 1 where the surface changes from pixel to pixel, and near 0 where it is calm.
    int shrink;

    std::size_t bytes() const { return surface.bytes() + grain.bytes() + steps.bytes() + unrest.bytes(); }
};

/// How unusual each value of a feature is under a stroke: the logarithm of the sum of the filter's weights
/// between it and the stroke's pixels, negated, and 0 for what is common there.
struct Surprisal {
    static constexpr int kLevels = 256;

    /// `cover` lies within the feature's bounds, and is not all 0.
    Surprisal(const Image& features, int channel, const Image& cover, float p);

    std::array<float, kLevels> ofLevel{};
    float mean = 0, pixels = 0;
};

/// A stroke's hold on a part of a photo at one scale.
struct CostField {
    static constexpr float kHopeless = 1e3F;

    Image cost;  ///< Above 0, and up to kHopeless. Crossing an edge costs about its contrast.
    int shrink = 1;
};

/// Finds ways from a stroke. The going is hard across edges, and through what is unlike the stroked pixels.
class GeodesicSolver {
public:
    /// `cover` is 1 under the stroke. Distances count beside `size`, which is in source pixels.
    GeodesicSolver(const FeatureMap& terrain, const Image& cover, double size, float p);

    /// Leaves out the few pixels of quite another colour, such as a twig that the stroke crossed.
    Image withoutSlips(const Image& cover, const FeatureMap& terrain) const;
    /// Lowers `distance`, which is small at the starts and kHopeless elsewhere, to the cheapest way from any.
    CostField stakeClaim(Image& distance, const FeatureMap& terrain, const Strokes& barriers) const;

private:
    float strangenessOfColour(const FeatureMap& terrain, int x, int y) const;

    std::vector<Surprisal> surface_;
    Surprisal grain_;
    double size_;
};

}  // namespace edgewise
