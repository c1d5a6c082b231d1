#include "ui/preview/screen_image.h"

#include "core/base/parallel.h"
#include "core/image/samples.h"

namespace edgewise {
namespace {

/// Half an 8-bit level: a value this near to 0 or 1 counts as clipped.
constexpr float kHalfLevel = 0.5F / 255;

bool isBlown(float red, float green, float blue) {
    return std::max({red, green, blue}) > 1 - kHalfLevel;
}
bool isBlocked(float red, float green, float blue) {
    return std::max({red, green, blue}) < kHalfLevel;
}

/// Rounds a value in [0, 1] to 0..255, with clamping. It is written so that the compiler vectorises it.
std::uint32_t byteLevel(float value) {
    const float scaled = value * 255 + 0.5F;
    const float positive = scaled > 0 ? scaled : 0;
    return std::uint32_t(int(positive < 255 ? positive : 255));
}

}  // namespace

QImage screenImage(Rect region, bool transparent) {
    QImage image(region.width(), region.height(),
                 transparent ? QImage::Format_ARGB32_Premultiplied : QImage::Format_RGB32);
    if (image.isNull()) throw std::bad_alloc();
    return image;
}

uchar* writableBits(QImage& image) {
    uchar* const bits = image.bits();
    if (!bits) throw std::bad_alloc();
    return bits;
}

void paintPixels(const Pixels& pixels, Rect region, const ScreenOptions& options, QImage& image,
                 Rect imageRegion) {
    uchar* const bits = writableBits(image);
    const std::size_t width = region.width();
    parallelRows(region.top, region.bottom, [&](int y) {
        auto* out = reinterpret_cast<QRgb*>(bits + (y - imageRegion.top) * image.bytesPerLine()) +
                    (region.left - imageRegion.left);
        const auto channel = [&](int c) { return pixels.colour->at(c, region.left, y); };
        Image converted = options.toMonitor.isIdentity()
                              ? Image()
                              : pixels.colour->copy({region.left, y, region.right, y + 1});
        if (converted) options.toMonitor.apply(rgbRows(converted, y));
        const Image& shown = converted ? converted : *pixels.colour;
        const std::array blueFirst{shown.at(2, region.left, y), shown.at(1, region.left, y),
                                   shown.at(0, region.left, y)};
        ditherToBytes(
            {.colours = blueFirst, .padded = true, .left = region.left, .y = y, .count = region.width()},
            reinterpret_cast<std::uint8_t*>(out));
        for (std::size_t x = 0; options.markClipping && x < width; ++x) {
            if (isBlown(channel(0)[x], channel(1)[x], channel(2)[x])) out[x] = qRgb(255, 40, 40);
            if (isBlocked(channel(0)[x], channel(1)[x], channel(2)[x])) out[x] = qRgb(40, 110, 255);
        }
        if (!pixels.alpha) return;
        const float* alpha = pixels.alpha->at(0, region.left, y);
        for (std::size_t x = 0; x < width; ++x)
            out[x] = qPremultiply((out[x] & 0xffffff) | byteLevel(alpha[x]) << 24);
    });
}

QImage screenImageOf(const Picture& picture) {
    const Rect all = picture.size().rect();
    QImage image = screenImage(all, picture.alpha != nullptr);
    paintPixels({picture.colour.whole(), picture.alpha}, all,
                {ColourTransform::writing(picture.primaries, Profile::srgb())}, image, all);
    return image;
}

Histogram histogramOf(const Pixels& pixels, Rect region) {
    const int stride = Size{region.width(), region.height()}.shrinkToFit(100'000);
    const Image& colour = *pixels.colour;
    Histogram histogram;
    float count = 0;
    for (int y = region.top; y < region.bottom; y += stride) {
        for (int x = region.left; x < region.right; x += stride) {
            if (pixels.alpha && (*pixels.alpha)(0, x, y) < 0.5F) continue;
            const Rgb pixel{colour(0, x, y), colour(1, x, y), colour(2, x, y)};
            for (int c = 0; c < 3; ++c) ++histogram.shares[c][byteLevel(pixel[c])];
            histogram.blown += float(isBlown(pixel[0], pixel[1], pixel[2]));
            histogram.blocked += float(isBlocked(pixel[0], pixel[1], pixel[2]));
            ++count;
        }
    }
    count = std::max(count, 1.F);
    for (auto& channel : histogram.shares) {
        for (float& share : channel) share /= count;
    }
    histogram.blown /= count;
    histogram.blocked /= count;
    return histogram;
}

}  // namespace edgewise
