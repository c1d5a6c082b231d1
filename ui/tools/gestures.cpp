#include "ui/tools/gestures.h"

#include <numbers>

namespace edgewise {

std::vector<Point> ellipseIn(Point corner, Point opposite) {
    const Point half = (opposite - corner) * 0.5;
    // This many vertices keep the polygon within a quarter of a pixel of the curve.
    const int count = 16 + int(5 * std::sqrt(half.length()));
    std::vector<Point> points;
    for (int i = 0; i < count; ++i) {
        const double angle = 2 * std::numbers::pi * i / count;
        points.push_back(
            roundedPoint(corner + half + Point{half.x * std::cos(angle), half.y * std::sin(angle)}));
    }
    return points;
}

Stroke::Sample sampleOf(const Pointer& pointer) {
    return {roundedPoint(pointer.at), std::round(pointer.pressure * 100) / 100};
}

double strokeWidth(double size, double pixel) {
    return std::clamp(std::round(size * pixel * 10) / 10, 0.5, kWidestStroke);
}

Point roundedPoint(Point point) {
    const auto rounded = [](double value) { return std::round(std::clamp(value, -1e6, 1e6) * 100) / 100; };
    return {rounded(point.x), rounded(point.y)};
}

double brushSizeFactor(Qt::Key key) {
    return key == Qt::Key_BracketRight ? 1.25 : key == Qt::Key_BracketLeft ? 0.8 : 1;
}

}  // namespace edgewise
