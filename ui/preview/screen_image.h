#pragma once

#include <QImage>
#include <array>

#include "core/io/profile.h"
#include "core/render/renderer.h"

namespace edgewise {

struct ScreenOptions {
    ColourTransform toMonitor;
    bool markClipping = false;  ///< Paints blown highlights red and blocked shadows blue.
};

/// Writes `region` of the pixels into `image`, whose first pixel stands for the corner of `imageRegion`.
void paintPixels(const Pixels& pixels, Rect region, const ScreenOptions& options, QImage& image,
                 Rect imageRegion);

/// Room for `region`. Throws std::bad_alloc.
QImage screenImage(Rect region, bool transparent);

/// Copies them first if another image shares them. Throws std::bad_alloc.
uchar* ownPixels(QImage& image);

/// A whole small picture in sRGB.
QImage screenImageOf(const Picture& picture);

struct Histogram {
    static constexpr int kBins = 256;
    std::array<std::array<float, kBins>, 3> shares{};  ///< Of the pixels, for red, green and blue.
    float blocked = 0, blown = 0;                      ///< Shares that are black, and white in any channel.
};

/// Of the document's own values, from an even sample of the pixels.
Histogram histogramOf(const Pixels& pixels, Rect region);

}  // namespace edgewise
