#pragma once

#include <functional>
#include <vector>

#include "core/image/image.h"

namespace edgewise {

/// A grid of response curves, like a bilateral grid: each node of a coarse grid has a piecewise linear
/// function of stops (log2 of light). It gives a pixel's result from its place and its own value, so it
/// serves any region at any scale and needs no margin.
class CurveGrid {
public:
    /// Nodes are `cell` source pixels apart. Knots run from `lowest` to `highest` stops, `step` apart. All
    /// values start at 0.
    CurveGrid(Size photo, double cell, float lowest, float highest, float step);

    /// Replaces each of a row's stops by its curve's value. The row starts at (x, y) in the photo shrunk by
    /// `shrink`. Beyond the knots, curves are constant.
    void lookUp(int x, int y, int shrink, std::span<float> stops) const;

    std::size_t bytes() const { return values_.size() * sizeof(float); }

private:
    friend class BaseLayer;
    float stopsAt(int knot) const { return lowest_ + step_ * float(knot); }

    double cell_;  ///< The spacing of the nodes, in source pixels.
    float lowest_, step_;
    int across_, down_, knots_;
    std::vector<float> values_;  ///< The curves of the nodes, row by row, with `knots_` values each.
};

/// The base layer of a picture's stops: their sparse norm filter with a soft window, stored as the filter's
/// response curve at each node of a grid.
class BaseLayer {
public:
    struct Options {
        double radius;   ///< The window's radius, in source pixels.
        float edge = 1;  ///< The filter's threshold, in stops.
        float p = -1;    ///< The filter's norm.
        /// A soft limit on the detail, in stops. Whatever differs more from its surroundings goes into the
        /// base.
        float largestDetail = 2;
    };

    /// `stops` is the whole photo, shrunk by `shrink`.
    BaseLayer(const Image& stops, const Image* alpha, int shrink, Size photo, Options options);

    /// The curves from a pixel's stops to its base.
    const CurveGrid& bases() const { return bases_; }
    /// Tabulates `gain(stops, base)`, which is in stops, at every node. Each curve is corrected wherever the
    /// gain would reverse the order of tones, which would draw a line along a soft edge.
    CurveGrid gains(const std::function<float(float stops, float base)>& gain) const;

    std::size_t bytes() const { return 2 * bases_.bytes(); }

private:
    CurveGrid bases_;
    std::vector<float> histograms_;  ///< The window's histogram at each node.
};

}  // namespace edgewise
