#include "core/io/raw/libraw_processing.h"

#include "core/image/rows.h"
#include "core/image/runs.h"
#include "core/io/raw/highlights.h"

namespace edgewise {
namespace {

/// The factor, at most 1, by which LibRaw has multiplied a channel to white-balance it.
float whiteBalanceGain(const libraw_data_t& raw, int channel) {
    return within(raw.color.pre_mul[channel], 1e-3F, 1);
}

/// The photo's peak as a share of the format's range, or 1 if that is so low that the photo is only dark.
float peakLevel(const libraw_data_t& raw) {
    constexpr float kLeastSaturation = 0.75F;
    const float peak = float(raw.color.data_maximum) / float(std::max(raw.color.maximum, 1U));
    return peak > kLeastSaturation ? peak : 1;
}

/// Estimates the clipped sites of LibRaw's white-balanced mosaic, with a site's other two colours taken from
/// its brightest neighbours.
void estimateClippedSites(libraw_data_t& raw, const Rgb& clip) {
    // LibRaw stores four channels a site, with 0 in the colours that the site lacks. The unused fourth holds
    // the estimate until all estimates are made.
    constexpr int kSpare = 3;
    const Rect all{0, 0, raw.sizes.width, raw.sizes.height};
    const auto site = [&](int x, int y) { return raw.image[std::ptrdiff_t(y) * all.right + x]; };
    const auto colourAt = [&](int x, int y) { return site(x, y)[0] > 0 ? 0 : site(x, y)[1] > 0 ? 1 : 2; };
    forEachRun(all, [&](Rect run) {
        RunBuffer buffer;
        const RgbRows brightest = buffer.blank(run).rgb;
        for (int x = run.left, y = run.top; x < run.right; ++x) {
            const int own = colourAt(x, y);
            const Rect around =
                isNearClip(site(x, y)[own], clip[own]) ? Rect{x, y, x + 1, y + 1}.grown(1) & all : Rect();
            for (int c = 0; c < 3; ++c) {
                ushort most = site(x, y)[c];
                for (int v = around.top; c != own && v < around.bottom; ++v) {
                    for (int u = around.left; u < around.right; ++u) most = std::max(most, site(u, v)[c]);
                }
                brightest[c][x - run.left] = most;
            }
        }
        estimateClipped(brightest, clip);
        for (int x = run.left, y = run.top; x < run.right; ++x)
            site(x, y)[kSpare] = ushort(lesser(brightest[colourAt(x, y)][x - run.left] + 0.5F, 65535));
    });
    forEachPixel(all,
                 [&](int x, int y) { site(x, y)[colourAt(x, y)] = std::exchange(site(x, y)[kSpare], 0); });
}

/// Sets LibRaw's processing options. None of them may depend on what the photo shows.
void configureLibRaw(libraw_output_params_t& settings, bool inCameraColours) {
    settings.use_camera_wb = 1;
    settings.adjust_maximum_thr = 0;
    settings.highlight = 1;                           // The balance scales down, so that it clips nothing.
    settings.output_color = inCameraColours ? 0 : 4;  // ProPhoto.
    settings.user_flip = 0;
}

}  // namespace

Image processWithLibRaw(RawReader& reader, SensorLayout layout, RawData& data, const std::stop_token& stop) {
    libraw_data_t& raw = reader.data();
    const bool inCameraColours = raw.idata.colors == 3;
    configureLibRaw(raw.params, inCameraColours);
    reader.process([&] {
        if (raw.idata.filters == 0 || raw.idata.colors != 3) return;
        Rgb clip{};
        for (int c = 0; c < 3; ++c)
            clip[c] = 65535 * lesser(data.saturation, peakLevel(raw)) * whiteBalanceGain(raw, c);
        estimateClippedSites(raw, clip);
    });

    const bool isGrey = raw.idata.colors == 1;
    const float green = isGrey ? 1 : whiteBalanceGain(raw, 1);
    data.saturation = lesser(data.saturation, peakLevel(raw));
    Rgb clip{};
    for (int c = 0; c < 3; ++c) {
        if (inCameraColours) data.white[c] = green / whiteBalanceGain(raw, c);
        clip[c] = data.saturation / (inCameraColours ? data.white[c] : 1);
    }

    // Sensors with oblong or slanting pixels have been resampled by now, and the crop no longer fits.
    if (const Size size{raw.sizes.width, raw.sizes.height}; size != layout.size) layout.crop = size.rect();
    const auto read = [&, unit = 1 / (65535 * green)](const PixelRun& run) {
        const auto* stored =
            raw.image + std::ptrdiff_t(layout.crop.top + run.y) * raw.sizes.width + layout.crop.left + run.x;
        for (int c = 0; c < 3; ++c) {
            for (std::size_t x = 0; x < run.size(); ++x)
                run.rgb[c][x] = unit * float(stored[x][isGrey ? 0 : c]);
        }
        estimateClipped(run.rgb, clip);
    };
    Image light = imageFrom(read, layout.crop.size().rect(), layout.crop.size(), stop);
    reader.library().free_image();
    layout.undoShading(light, 1);
    return light;
}

}  // namespace edgewise
