#pragma once

#include <array>
#include <utility>

#include "core/base/parallel.h"
#include "core/image/image.h"

/// Loops over the pixels of an image, and the small scalar functions used inside them.
namespace edgewise {

/// Calls `body(x, y)` for each pixel of a region, rows in parallel.
template <class Body>
void forEachPixel(Rect region, const Body& body, const std::stop_token& stop = {}) {
    const auto row = [&](int y) {
        for (int x = region.left; x < region.right; ++x) body(x, y);
    };
    parallelRows(region.top, region.bottom, row, stop);
}

/// An image with the bounds of `like`, each value from `value(channel, x, y)`.
template <class Value>
Image computeImage(const Image& like, int channels, const Value& value) {
    Image result = like.blank(channels);
    const Rect region = result.bounds();
    parallelRows(region.top, region.bottom, [&](int y) {
        for (int c = 0; c < channels; ++c) {
            float* out = result.row(c, y).data();
            for (int x = region.left; x < region.right; ++x) *out++ = value(c, x, y);
        }
    });
    return result;
}

inline Image filledImage(Rect bounds, Size frame, int channels, float value) {
    Image image(bounds, frame, channels);
    image.fill(value);
    return image;
}

/// Minimum and maximum by value, in the form that compilers turn into vector code.
inline float lesser(float a, float b) {
    return a < b ? a : b;
}
inline float greater(float a, float b) {
    return a > b ? a : b;
}
inline float within(float value, float least, float most) {
    return lesser(greater(value, least), most);
}

inline float square(float value) {
    return value * value;
}

/// 0 up to `from`, 1 beyond `to`, and smooth between. `to` may be the smaller.
inline float smoothStep(float from, float to, float value) {
    const float t = within((value - from) / (to - from), 0, 1);
    return t * t * (3 - 2 * t);
}

/// The quantile of `values` at `share`, from 0 to 1; 0 if there are no values. It reorders them.
inline float percentile(std::span<float> values, double share) {
    if (values.empty()) return 0;
    const auto place = values.begin() + std::ptrdiff_t(share * double(values.size() - 1));
    std::nth_element(values.begin(), place, values.end());
    return *place;
}

}  // namespace edgewise
