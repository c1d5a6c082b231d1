#include "core/image/spline.h"

#include <algorithm>

namespace edgewise {

Spline::Spline(std::vector<Point> points) : points_(std::move(points)), slopes_(points_.size()) {
    const std::size_t last = points_.size() - 1;
    // Span i runs from point i to the next. At an end point, the only span counts as both of its neighbours.
    const auto width = [&](std::size_t i) { return std::max(points_[i + 1].x - points_[i].x, 1e-9); };
    const auto secant = [&](std::size_t i) { return (points_[i + 1].y - points_[i].y) / width(i); };
    const auto spansAround = [&](std::size_t i) {
        return std::pair(i == 0 ? 0 : i - 1, std::min(i, last - 1));
    };

    // Equal curvature on both sides of each point gives a tridiagonal system, solved by Thomas's method.
    std::vector<double> upper(points_.size());
    for (std::size_t i = 0; i <= last; ++i) {
        const auto [before, after] = spansAround(i);
        const double left = i == 0 ? 0 : 1 / width(before), right = i == last ? 0 : 1 / width(after),
                     pivot = 2 * (left + right) - left * upper[before];
        upper[i] = right / pivot;
        slopes_[i] = (3 * (left * secant(before) + right * secant(after)) - left * slopes_[before]) / pivot;
    }
    for (std::size_t i = last; i-- > 0;) slopes_[i] -= upper[i] * slopes_[i + 1];

    // Hyman's limit: a slope is at most 3 times the gentler secant beside it, and 0 at a peak or a trough.
    for (std::size_t i = 0; i <= last; ++i) {
        const auto [before, after] = spansAround(i);
        const auto [low, high] = std::minmax({secant(before), secant(after)});
        slopes_[i] = std::clamp(slopes_[i], 3 * std::min(high, 0.), 3 * std::max(low, 0.));
    }
}

double Spline::operator()(double x) const {
    if (x <= points_.front().x) return points_.front().y;
    if (x >= points_.back().x) return points_.back().y;
    const std::size_t i = std::ranges::upper_bound(points_, x, {}, &Point::x) - points_.begin() - 1;
    const Point from = points_[i], to = points_[i + 1];
    const double width = to.x - from.x, t = (x - from.x) / width, rise = to.y - from.y;
    return from.y + t * rise +
           t * (1 - t) * ((1 - t) * (slopes_[i] * width - rise) - t * (slopes_[i + 1] * width - rise));
}

}  // namespace edgewise
