#pragma once

#include <vector>

#include "core/image/geometry.h"

namespace edgewise {

/// A smooth curve through two or more points from left to right, constant beyond the outer ones. It is the
/// natural cubic spline, with slopes limited as by Hyman (1983), so it never overshoots between two points.
class Spline {
public:
    explicit Spline(std::vector<Point> points);
    double operator()(double x) const;

private:
    std::vector<Point> points_;
    /// dy/dx at each point. Between two points the curve is the cubic Hermite polynomial.
    std::vector<double> slopes_;
};

}  // namespace edgewise
