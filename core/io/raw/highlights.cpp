#include "core/io/raw/highlights.h"

#include "core/image/rows.h"

namespace edgewise {
namespace {

/// Of the way to clipping. Sensors bend before they fill up, so doubt starts early.
constexpr float kDoubtedLevel = 0.9F, kClippedShare = 0.98F;

bool isDoubted(float value, float clip) {
    return value > kDoubtedLevel * clip;
}

}  // namespace

void estimateClipped(Rgb& pixel, const Rgb& clip) {
    if (!isDoubted(pixel[0], clip[0]) && !isDoubted(pixel[1], clip[1]) && !isDoubted(pixel[2], clip[2]))
        return;
    constexpr int kRounds = 4;  // Where two or three are clipped, they raise each other.
    Rgb doubt{}, root{};
    for (int c = 0; c < 3; ++c) {
        doubt[c] = smoothStep(kDoubtedLevel, kClippedShare, pixel[c] / clip[c]);
        root[c] = std::cbrt(pixel[c]);
    }
    const Rgb measured = root;
    for (int i = 0; i < 3 * kRounds; ++i) {
        const int c = i % 3;
        root[c] =
            measured[c] + doubt[c] * greater((root[(c + 1) % 3] + root[(c + 2) % 3]) / 2 - measured[c], 0);
    }
    for (int c = 0; c < 3; ++c) pixel[c] = root[c] * root[c] * root[c];
}

void estimateClippedSites(libraw_data_t& raw, const Rgb& clip) {
    // A site is 0 in the colours that it lacks. Its unused fourth holds the estimate until all are made.
    constexpr int kSpare = 3;
    const Rect all{0, 0, raw.sizes.width, raw.sizes.height};
    const auto site = [&](int x, int y) { return raw.image[std::ptrdiff_t(y) * all.right + x]; };
    const auto colourAt = [&](int x, int y) { return site(x, y)[0] > 0 ? 0 : site(x, y)[1] > 0 ? 1 : 2; };
    forEachPixel(all, [&](int x, int y) {
        const int own = colourAt(x, y);
        site(x, y)[kSpare] = site(x, y)[own];
        if (!isDoubted(site(x, y)[own], clip[own])) return;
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
