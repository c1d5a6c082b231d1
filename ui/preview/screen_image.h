#pragma once

#include <QImage>
#include <array>

#include "core/io/profile.h"
#include "core/render/renderer.h"

/// Turns rendered pixels into 8-bit images for the screen, and into histograms.
namespace edgewise {

struct ScreenOptions {
    ColourTransform toMonitor;
    /// If given, a second image like the first, which gets blown highlights in red and blocked shadows in
    /// blue.
    QImage* marked = nullptr;
};

/// Converts `region` of the pixels to the monitor's colours and dithers it into `image`, whose first pixel is
/// the top left corner of `imageRegion`.
void paintPixels(const PixelStream& pixels, Rect region, const ScreenOptions& options, QImage& image,
                 Rect imageRegion);

/// An uninitialised image of the size of `region`. Throws std::bad_alloc.
QImage screenImage(Rect region, bool transparent);

/// The image's pixels for writing, which are copied first if another image shares them. Throws
/// std::bad_alloc.
uchar* writableBits(QImage& image);

/// Converts the whole of a small picture to an sRGB image.
QImage screenImageOf(const Picture& picture);

struct Histogram {
    static constexpr int kBins = 256;
    /// The fraction of the pixels in each bin, for red, green and blue.
    std::array<std::array<float, kBins>, 3> shares{};
    /// The fractions of the pixels that are black in all channels, and that are clipped at white in any.
    float blocked = 0, blown = 0;
};

/// Counts the document's encoded values, not the monitor's, in evenly spaced rows of at most about 60,000
/// pixels. Pixels that are more than half transparent are left out.
Histogram histogramOf(const PixelStream& pixels, Rect region);

}  // namespace edgewise
