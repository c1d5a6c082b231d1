#include "core/io/raw/highlights.h"

#include "core/image/rows.h"

namespace edgewise {
namespace {

/// A channel counts as partly clipped from the first of these fractions of its clip level, and as wholly
/// clipped from the second. Sensors stop being linear before they saturate, so the ramp starts early.
constexpr float kNearClipLevel = 0.9F, kClippedLevel = 0.98F;

bool isNearClip(float value, float clip) {
    return value > kNearClipLevel * clip;
}

}  // namespace

void estimateClipped(Rgb& pixel, const Rgb& clip) {
    if (!isNearClip(pixel[0], clip[0]) && !isNearClip(pixel[1], clip[1]) && !isNearClip(pixel[2], clip[2]))
        return;
    constexpr int kRounds = 4;  // Where two or three are clipped, they raise each other.
    Rgb clipWeight{}, root{};
    for (int c = 0; c < 3; ++c) {
        clipWeight[c] = smoothStep(kNearClipLevel, kClippedLevel, pixel[c] / clip[c]);
        root[c] = std::cbrt(pixel[c]);
    }
    const Rgb measured = root;
    for (int i = 0; i < 3 * kRounds; ++i) {
        const int c = i % 3;
        root[c] = measured[c] +
                  clipWeight[c] * greater((root[(c + 1) % 3] + root[(c + 2) % 3]) / 2 - measured[c], 0);
    }
    for (int c = 0; c < 3; ++c) pixel[c] = root[c] * root[c] * root[c];
}

void estimateClippedSites(libraw_data_t& raw, const Rgb& clip) {
    // LibRaw stores four channels a site, with 0 in the colours that the site lacks. The unused fourth holds
    // the estimate until all estimates are made.
    constexpr int kSpare = 3;
    const Rect all{0, 0, raw.sizes.width, raw.sizes.height};
    const auto site = [&](int x, int y) { return raw.image[std::ptrdiff_t(y) * all.right + x]; };
    const auto colourAt = [&](int x, int y) { return site(x, y)[0] > 0 ? 0 : site(x, y)[1] > 0 ? 1 : 2; };
    forEachPixel(all, [&](int x, int y) {
        const int own = colourAt(x, y);
        site(x, y)[kSpare] = site(x, y)[own];
        if (!isNearClip(site(x, y)[own], clip[own])) return;
        Rgb brightest{};
        const Rect around = Rect{x, y, x + 1, y + 1}.grown(1) & all;
        for (int v = around.top; v < around.bottom; ++v) {
            for (int u = around.left; u < around.right; ++u) {
                for (int c = 0; c < 3; ++c) brightest[c] = greater(brightest[c], site(u, v)[c]);
            }
        }
        brightest[own] = site(x, y)[own];
        estimateClipped(brightest, clip);
        site(x, y)[kSpare] = ushort(lesser(brightest[own] + 0.5F, 65535));
    });
    forEachPixel(all,
                 [&](int x, int y) { site(x, y)[colourAt(x, y)] = std::exchange(site(x, y)[kSpare], 0); });
}

}  // namespace edgewise
