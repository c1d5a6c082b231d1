// Decodes a raw file to the sensor's linear light. LibRaw white-balances and demosaics it, and clipped
// highlights are reconstructed both before and after demosaicing. A DNG's lens shading and default crop are
// then applied. Colour conversion and tone are left to the development, except that LibRaw converts a
// four-colour sensor's values to ProPhoto RGB.

#include "core/io/raw/raw_decoder.h"

#include "core/image/rows.h"
#include "core/io/picture_builder.h"
#include "core/io/raw/camera_colour.h"
#include "core/io/raw/dng.h"
#include "core/io/raw/highlights.h"
#include "core/io/raw/raw_metadata.h"
#include "core/io/raw/raw_reader.h"

namespace edgewise {
namespace {

/// Cameras meter so that the sensor has about this much more room above grey than their JPEG has.
constexpr double kHeadroomStops = 0.7;
/// Many sensors saturate below the top of their format's range. A peak above this fraction of the range is
/// taken as the saturation level, and a lower one as only a dark photo.
constexpr float kLeastSaturation = 0.75F;
constexpr int kRowsInBand = 16;

bool isRgbMosaic(const libraw_data_t& raw) {
    return raw.idata.filters != 0 && raw.idata.colors == 3;
}

/// The factor, at most 1, by which LibRaw has multiplied a channel to white-balance it.
float whiteBalanceGain(const libraw_data_t& raw, int channel) {
    return within(raw.color.pre_mul[channel], 1e-3F, 1);
}

/// The linear value of one step of LibRaw's 16-bit output, such that green is 1 at the top of its range.
float unitOf(const libraw_data_t& raw) {
    return 1 / (65535 * (raw.idata.colors == 1 ? 1 : whiteBalanceGain(raw, 1)));
}

/// The level at which the sensor clips, as a fraction of the format's range.
float saturationOf(const libraw_data_t& raw) {
    const float peak = float(raw.color.data_maximum) / float(std::max(raw.color.maximum, 1U));
    return peak > kLeastSaturation && peak < 1 ? peak : 1;
}

void reconstructMosaicHighlights(libraw_data_t& raw) {
    if (!isRgbMosaic(raw)) return;
    Rgb clip{};
    for (int c = 0; c < 3; ++c) clip[c] = 65535 * saturationOf(raw) * whiteBalanceGain(raw, c);
    estimateClippedSites(raw, clip);
}

/// Converts LibRaw's demosaiced integers to linear light, with highlights reconstructed and lens shading
/// undone.
struct SensorReader {
    const libraw_data_t& raw;
    float unit;     ///< The linear value of one step of LibRaw's integers.
    Rgb clip;       ///< The linear value at which each channel saturates.
    Rect active;    ///< The DNG's active area, in LibRaw's pixels.
    Image shading;  ///< The gains from `lensShading`. It may be null.

    void readRow(int y, int left, std::span<Rgb> row) const {
        const auto* stored = raw.image + std::ptrdiff_t(y) * raw.sizes.width + left;
        const bool grey = raw.idata.colors == 1;
        for (Rgb& pixel : row) {
            for (int c = 0; c < 3; ++c) pixel[c] = unit * float((*stored)[grey ? 0 : c]);
            estimateClipped(pixel, clip);
            ++stored;
        }
        if (shading) undoShading(y, left, row);
    }

    void undoShading(int y, int left, std::span<Rgb> row) const {
        const auto onGrid = [&](int offset, int length) {
            return within((float(offset) + 0.5F) / float(length), 0, 0.9999F) * float(shading.width() - 1);
        };
        const float v = onGrid(y - active.top, active.height());
        for (int c = 0; c < 3; ++c) {
            std::vector<float> gains(shading.width());
            for (int i = 0; i < shading.width(); ++i)
                gains[i] = std::lerp(shading(c, i, int(v)), shading(c, i, int(v) + 1), v - std::floor(v));
            for (int x = 0; x < std::ssize(row); ++x) {
                const float u = onGrid(left + x - active.left, active.width());
                row[x][c] *= gains[int(u)] + (u - std::floor(u)) * (gains[int(u) + 1] - gains[int(u)]);
            }
        }
    }
};

/// Sets LibRaw's processing options. None of them may depend on what the photo shows.
void configureLibRaw(libraw_output_params_t& settings, bool inCameraColours) {
    settings.use_camera_wb = 1;
    settings.adjust_maximum_thr = 0;
    settings.highlight = 1;                           // The balance scales down, so that it clips nothing.
    settings.output_color = inCameraColours ? 0 : 4;  // ProPhoto.
    settings.user_flip = 0;
}

/// The colour filter pattern, counted from the corner of `active`. That area is in the coordinates of
/// LibRaw's visible pixels, which may start a pixel later, so its corner can be negative.
Mosaic mosaicOf(LibRaw& library, Rect active) {
    if (!isRgbMosaic(library.imgdata)) return {};
    return [&library, active](int x, int y) {
        constexpr int kPeriod = 48;
        const int colour = library.COLOR((y + active.top % kPeriod + kPeriod) % kPeriod,
                                         (x + active.left % kPeriod + kPeriod) % kPeriod);
        return colour > 2 ? 1 : colour;
    };
}

Picture buildPicture(const SensorReader& sensor, Rect region, int orientation, const std::stop_token& stop) {
    PictureBuilder builder(
        {.size = region.size(), .sample = RasterLayout::Sample::Float, .orientation = orientation});
    const auto addBand = [&](int band) {
        const int top = band * kRowsInBand, rows = std::min(kRowsInBand, region.height() - top);
        const auto width = std::size_t(region.width());
        std::vector<Rgb> pixels(rows * width);
        for (int y = 0; y < rows; ++y)
            sensor.readRow(region.top + top + y, region.left, std::span(pixels).subspan(y * width, width));
        builder.addRows(top, rows, pixels.data(), std::ptrdiff_t(width * sizeof(Rgb)));
    };
    parallelFor(divideUp(region.height(), kRowsInBand), addBand, stop);
    return std::move(builder).finish();
}

/// Converts LibRaw's flip code to an EXIF orientation.
int orientationOf(const libraw_data_t& raw) {
    return std::array{1, 2, 4, 3, 5, 8, 6, 7}[raw.sizes.flip & 7];
}

}  // namespace

std::optional<RawPreview> previewInRaw(std::string_view bytes, const std::stop_token& stop) {
    const std::unique_ptr<RawReader> reader = RawReader::open(bytes, stop);
    if (!reader) return std::nullopt;
    const libraw_thumbnail_t& preview = reader->data().thumbnail;
    RawPreview found{.orientation = orientationOf(reader->data()),
                     .exif = metadataOfRaw(bytes, reader->data()).exif};
    if (reader->library().unpack_thumb() == LIBRAW_SUCCESS && preview.tformat == LIBRAW_THUMBNAIL_JPEG)
        found.jpeg.assign(preview.thumb, preview.tlength);
    return found;
}

std::optional<Picture> decodeRaw(std::string_view bytes, RawBorder border, const std::stop_token& stop) {
    const std::unique_ptr<RawReader> reader = RawReader::open(bytes, stop);
    if (!reader) return std::nullopt;
    libraw_data_t& raw = reader->data();
    const TiffTags dng = raw.idata.dng_version != 0 ? parseTiff(bytes).value_or(TiffTags()) : TiffTags();
    const int orientation = orientationOf(raw);
    const Rect visible{0, 0, raw.sizes.width, raw.sizes.height};
    const Rect active = activeArea(dng).shifted(-raw.sizes.left_margin, -raw.sizes.top_margin);
    Image shading = lensShading(dng, mosaicOf(reader->library(), active));

    Warnings warnings;
    const bool inCameraColours = raw.idata.colors == 3;
    RawData data = inCameraColours ? coloursOfCamera(raw, warnings) : coloursOfSpace(Primaries::proPhoto());
    configureLibRaw(raw.params, inCameraColours);
    reader->process(reconstructMosaicHighlights);

    data.saturation = saturationOf(raw);
    data.gain = float(std::exp2(kHeadroomStops + baselineExposure(dng)));
    data.white = multiply(data.fromXyz, Rgb{0.9505F, 1, 1.089F});  // D65.
    SensorReader sensor{raw, unitOf(raw), {}, active, std::move(shading)};
    for (int c = 0; c < 3; ++c) {
        if (inCameraColours) data.white[c] = 1 / (65535 * sensor.unit * whiteBalanceGain(raw, c));
        sensor.clip[c] = data.saturation / (inCameraColours ? data.white[c] : 1);
    }

    // Sensors with oblong or slanting pixels have been resampled by now, and the crop no longer fits.
    const Rect whole{0, 0, raw.sizes.width, raw.sizes.height};
    const Rect crop = whole == visible ? defaultCrop(dng).shifted(active.left, active.top) & whole : Rect();
    data.hasBorder = border == RawBorder::Keep && !crop.empty() && crop != whole;
    Picture picture{
        .colour =
            buildPicture(sensor, crop.empty() || data.hasBorder ? whole : crop, orientation, stop).colour,
        .primaries = Primaries::rec2020(),
        .spaceName = "camera raw",
        .depth = 16,
        .grey = raw.idata.colors == 1,
        .raw = data,
        .metadata = metadataOfRaw(bytes, raw),
        .warnings = std::move(warnings)};
    picture.metadata.orientation = orientation;
    return picture;
}

}  // namespace edgewise
