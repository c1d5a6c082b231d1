#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "core/base/hash.h"

/// Points, rectangles and sizes in pixels. x runs to the right and y down.
namespace edgewise {

/// A position in pixels. Pixel (x, y) covers [x, x + 1) by [y, y + 1), so its centre is at a half.
struct Point {
    double x = 0, y = 0;

    friend Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y}; }
    friend Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
    friend Point operator*(Point a, double factor) { return {a.x * factor, a.y * factor}; }
    double length() const { return std::hypot(x, y); }
    bool operator==(const Point&) const = default;
};

/// Projects `point` onto the segment from the origin to `segment`. The result is the fraction of the way
/// along it, from 0 to 1.
inline double projectOntoSegment(Point point, Point segment) {
    return std::clamp(
        (point.x * segment.x + point.y * segment.y) / (segment.x * segment.x + segment.y * segment.y + 1e-12),
        0., 1.);
}

/// Rounds towards positive infinity; `a` must not be negative.
constexpr int divideUp(int a, int b) {
    return (a + b - 1) / b;
}

struct Size;

/// The pixels [left, right) by [top, bottom).
struct Rect {
    int left = 0, top = 0, right = 0, bottom = 0;

    int width() const { return right - left; }
    int height() const { return bottom - top; }
    Size size() const;
    bool empty() const { return right <= left || bottom <= top; }
    std::int64_t area() const { return empty() ? 0 : std::int64_t(width()) * height(); }

    bool contains(int x, int y) const { return x >= left && x < right && y >= top && y < bottom; }
    bool contains(Rect r) const {
        return r.left >= left && r.top >= top && r.right <= right && r.bottom <= bottom;
    }
    Rect grown(int margin) const { return {left - margin, top - margin, right + margin, bottom + margin}; }
    Rect shifted(int x, int y) const { return {left + x, top + y, right + x, bottom + y}; }

    /// The intersection.
    friend Rect operator&(Rect a, Rect b) {
        const Rect both{std::max(a.left, b.left), std::max(a.top, b.top), std::min(a.right, b.right),
                        std::min(a.bottom, b.bottom)};
        return both.empty() ? Rect{} : both;
    }
    /// The bounding box.
    friend Rect operator|(Rect a, Rect b) {
        if (a.empty() || b.empty()) return a.empty() ? b : a;
        return {std::min(a.left, b.left), std::min(a.top, b.top), std::max(a.right, b.right),
                std::max(a.bottom, b.bottom)};
    }

    /// The rectangles above, below, left and right of `part`, which make up the rest of this one. Some may be
    /// empty.
    std::array<Rect, 4> without(Rect part) const {
        return {{{left, top, right, part.top},
                 {left, part.bottom, right, bottom},
                 {left, part.top, part.left, part.bottom},
                 {part.right, part.top, right, part.bottom}}};
    }

    /// The pixels that cover this rectangle in a picture `factor` times smaller. No side may be negative.
    Rect shrunk(int factor) const {
        return {left / factor, top / factor, divideUp(right, factor), divideUp(bottom, factor)};
    }
    Rect enlarged(int factor) const { return {left * factor, top * factor, right * factor, bottom * factor}; }

    Hash hash() const { return Hash().add(left).add(top).add(right).add(bottom); }
    bool operator==(const Rect&) const = default;
};

/// The whole pixels that the box between two corners touches.
inline Rect enclosing(Point topLeft, Point bottomRight) {
    return {int(std::floor(topLeft.x)), int(std::floor(topLeft.y)), int(std::ceil(bottomRight.x)),
            int(std::ceil(bottomRight.y))};
}

/// The dimensions of a picture, in pixels.
struct Size {
    int width = 0, height = 0;

    Rect rect() const { return {0, 0, width, height}; }
    std::int64_t area() const { return std::int64_t(width) * height; }
    int longSide() const { return std::max(width, height); }
    Size shrunk(int factor) const { return {divideUp(width, factor), divideUp(height, factor)}; }
    /// The smallest whole factor that shrinks this to about `pixels` or fewer.
    int shrinkToFit(std::int64_t pixels) const {
        return std::max(1, int(std::ceil(std::sqrt(double(area()) / double(pixels)))));
    }
    bool operator==(const Size&) const = default;
};

inline Size Rect::size() const {
    return {width(), height()};
}

inline std::string toText(Size size) {
    return std::to_string(size.width) + " x " + std::to_string(size.height);
}

/// Cuts `region` into `across` by `down` nearly equal tiles, listed row by row.
inline std::vector<Rect> cutIntoTiles(Rect region, int across, int down) {
    const auto x = [&](int i) { return region.left + int(std::int64_t(region.width()) * i / across); };
    const auto y = [&](int j) { return region.top + int(std::int64_t(region.height()) * j / down); };
    std::vector<Rect> tiles;
    for (int j = 0; j < down; ++j) {
        for (int i = 0; i < across; ++i) tiles.push_back({x(i), y(j), x(i + 1), y(j + 1)});
    }
    return tiles;
}

}  // namespace edgewise
