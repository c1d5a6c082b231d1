#pragma once

#include <functional>
#include <vector>

#include "core/image/image.h"

namespace edgewise {

/// A curve over stops for each node of a coarse grid. It gives a pixel's result from its place and its own
/// value, so it serves any region at any scale and needs no margin.
class CurveGrid {
public:
    CurveGrid(Size photo, double cell, float lowest, float highest, float step);

    /// Replaces each of a row's stops by its curve's value. Beyond the knots, curves are level.
    void lookUp(int x, int y, int shrink, std::span<float> stops) const;

    std::size_t bytes() const { return values_.size() * sizeof(float); }

private:
    friend class BaseLayer;
    float stopsAt(int knot) const { return lowest_ + step_ * float(knot); }

    double cell_;  ///< In source pixels.
    float lowest_, step_;
    int across_, down_, knots_;
    std::vector<float> values_;  ///< Row by row, then node by node.
};

/// The sparse norm filter of a picture's stops, with a soft window, as its response at each node.
class BaseLayer {
public:
    struct Options {
        double radius;   ///< In source pixels.
        float edge = 1;  ///< The threshold, in stops.
        float p = -1;
        float largestDetail = 2;  ///< Stops. A thing that differs more from its surroundings is its own base.
    };

    /// `stops` is the whole photo, shrunk by `shrink`.
    BaseLayer(const Image& stops, const Image* alpha, int shrink, Size photo, Options options);

    const CurveGrid& bases() const { return bases_; }
    /// The gain in stops that `gain(stops, base)` asks for, eased wherever it would turn the order of tones
    /// round. That is what draws a line along a soft edge.
    CurveGrid gains(const std::function<float(float stops, float base)>& gain) const;

    std::size_t bytes() const { return 2 * bases_.bytes(); }

private:
    CurveGrid bases_;
    std::vector<float> masses_;  ///< The window's histogram at each node.
};

}  // namespace edgewise
