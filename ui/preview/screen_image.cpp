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

void markClipping(const PixelRun& run, const QRgb* plain, QRgb* marked) {
    const auto [red, green, blue] = run.rgb;
    for (std::size_t x = 0; x < run.size(); ++x)
        marked[x] = isBlown(red[x], green[x], blue[x])     ? qRgb(255, 40, 40)
                    : isBlocked(red[x], green[x], blue[x]) ? qRgb(40, 110, 255)
                                                           : plain[x];
}

void premultiply(const float* alpha, std::span<QRgb> pixels) {
    for (QRgb& pixel : pixels) pixel = qPremultiply((pixel & 0xffffff) | byteLevel(*alpha++) << 24);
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

void paintPixels(const PixelStream& pixels, Rect region, const ScreenOptions& options, QImage& image,
                 Rect imageRegion) {
    uchar *const bits = writableBits(image), *const markedBits =
                                                 options.marked ? writableBits(*options.marked) : nullptr;
    forEachRun(region, [&](Rect bounds) {
        const auto runIn = [&](uchar* start) {
            return reinterpret_cast<QRgb*>(start + (bounds.top - imageRegion.top) * image.bytesPerLine()) +
                   (bounds.left - imageRegion.left);
        };
        QRgb* out = runIn(bits);
        RunBuffer buffer, forMonitor;
        const PixelRun run = buffer.blank(bounds);
        pixels.colour(run);
        // Clipping is judged in the photo's own colours.
        const RgbRows shown =
            markedBits && !options.toMonitor.isIdentity() ? forMonitor.copyOf(run).rgb : run.rgb;
        if (!options.toMonitor.isIdentity()) options.toMonitor.apply(shown);
        const std::array<const float*, 3> blueFirst{shown[2].data(), shown[1].data(), shown[0].data()};
        ditherToBytes(
            {.colours = blueFirst, .padded = true, .left = run.x, .y = run.y, .count = bounds.width()},
            reinterpret_cast<std::uint8_t*>(out));
        if (markedBits) markClipping(run, out, runIn(markedBits));
        if (!pixels.alpha) return;
        premultiply(pixels.alpha->at(0, run.x, run.y), {out, run.size()});
        if (markedBits) premultiply(pixels.alpha->at(0, run.x, run.y), {runIn(markedBits), run.size()});
    });
}

QImage screenImageOf(const Picture& picture) {
    const Rect all = picture.size().rect();
    QImage image = screenImage(all, picture.alpha != nullptr);
    paintPixels({picture.colour.reader(), picture.alpha}, all,
                {ColourTransform::writing(picture.primaries, Profile::srgb())}, image, all);
    return image;
}

Histogram histogramOf(const PixelStream& pixels, Rect region) {
    const int stride = int(region.area() / 60'000) + 1;
    const auto rowAt = [&](int i) { return region.top + i * stride; };
    const Image colour = imageFrom(
        [&](const PixelRun& run) {
            pixels.colour({run.rgb, run.x, rowAt(run.y)});
        },
        {region.left, 0, region.right, divideUp(region.height(), stride)}, {});
    Histogram histogram;
    float count = 0;
    for (int y = 0; y < colour.height(); ++y) {
        for (int x = region.left; x < region.right; ++x) {
            if (pixels.alpha && (*pixels.alpha)(0, x, rowAt(y)) < 0.5F) continue;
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
