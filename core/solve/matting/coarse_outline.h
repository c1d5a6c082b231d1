#pragma once

#include <opencv2/core.hpp>

#include "core/image/image.h"

namespace edgewise {

/// An object as a learned model outlines it: a grid of logits, positive inside, that is stretched over a part
/// of the photo. A place on the grid is called a cell.
struct CoarseOutline {
    /// The logit of what is surely outside. Its negative is that of what is surely inside.
    static constexpr float kOutside = -16;

    Rect view;  ///< In source pixels.
    cv::Mat1f logits;

    /// A cell's mean side, in source pixels.
    double cellSide() const { return std::sqrt(double(view.area()) / double(logits.total())); }
    /// Converts between source pixels and cells.
    Point toCells(Point at) const;
    Point toSource(Point cells) const;
    /// The logit of the cell at a point in source pixels.
    float logitAt(Point at) const;
    /// The box around what is inside, in source pixels.
    Rect bounds() const;

    /// The logits on a grid of this size over another view, by bilinear interpolation.
    CoarseOutline seenIn(Rect other, Size grid) const;
    /// Closed polygons around what is inside, in source pixels.
    std::vector<std::vector<Point>> trace() const;
};

}  // namespace edgewise
