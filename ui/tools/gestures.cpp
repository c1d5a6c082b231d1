#include "ui/tools/gestures.h"

#include <numbers>

namespace edgewise {

bool isDrag(Point pressedAt, const Pointer& pointer) {
    constexpr double kClickSlack = 4;  // In screen pixels.
    return (pointer.at - pressedAt).length() > kClickSlack * pointer.pixel;
}

bool isWithinGrab(Point handle, const Pointer& pointer) {
    constexpr double kGrabRadius = 9;  // In screen pixels.
    return (pointer.at - handle).length() < kGrabRadius * pointer.pixel;
}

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

bool extendStroke(Stroke& stroke, const Pointer& pointer) {
    const Stroke::Sample next = sampleOf(pointer);
    Stroke::Sample& last = stroke.samples.back();
    // A pen reports fractions of a pixel, hundreds of times a second. Keeping those would only lengthen
    // recipes.
    const bool hasMoved = stroke.samples.size() == 1 ? isDrag(last.at, pointer)
                                                     : (next.at - last.at).length() > 0.9 * pointer.pixel;
    if (!hasMoved)
        return std::exchange(last.pressure, std::max(last.pressure, next.pressure)) < next.pressure;
    stroke.samples.push_back(next);
    return true;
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
