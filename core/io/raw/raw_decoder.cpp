// Decodes a raw file to the sensor's linear light. LibRaw unpacks the sensor's numbers and gives the camera's
// facts. A Bayer mosaic is kept as it is and demosaiced on demand, while other sensors go through LibRaw's
// processing. Colour conversion, tone and the lens's geometry are left to the development.

#include "core/io/raw/raw_decoder.h"

#include <future>

#include "core/image/rows.h"
#include "core/io/raw/bayer_picture.h"
#include "core/io/raw/camera_colour.h"
#include "core/io/raw/dng.h"
#include "core/io/raw/dng_opcodes.h"
#include "core/io/raw/film_scan.h"
#include "core/io/raw/libraw_processing.h"
#include "core/io/raw/raw_metadata.h"
#include "core/io/raw/sensor_levels.h"
#include "core/io/raw/white_balance.h"

namespace edgewise {
namespace {

/// Cameras meter so that the sensor has about this much more room above grey than their JPEG has.
constexpr double kHeadroomStops = 0.7;

/// The colour filter pattern, counted from the corner of `active`. That area is in the coordinates of
/// LibRaw's visible pixels, which may start a pixel later, so its corner can be negative.
Mosaic mosaicOf(LibRaw& library, Rect active) {
    if (library.imgdata.idata.filters == 0 || library.imgdata.idata.colors != 3) return {};
    return [&library, active](int x, int y) {
        constexpr int kPeriod = 48;
        const int colour = library.COLOR((y + active.top % kPeriod + kPeriod) % kPeriod,
                                         (x + active.left % kPeriod + kPeriod) % kPeriod);
        return colour > 2 ? 1 : colour;
    };
}

/// Converts LibRaw's flip code to an EXIF orientation.
int orientationOf(const libraw_data_t& raw) {
    return std::array{1, 2, 4, 3, 5, 8, 6, 7}[raw.sizes.flip & 7];
}

/// What the file states of its lens, or else what the database knows and the file has not corrected.
std::shared_ptr<const LensProfile> lensOf(const TiffTags& dng, const SensorLayout& layout,
                                          const Metadata& metadata) {
    std::optional<LensProfile> lens = statedWarp(dng, layout);
    if (!lens) lens = findLensProfile(metadata.exif, layout.crop.size());
    if (lens && layout.shading) lens->vignetting = {};
    return lens ? std::make_shared<const LensProfile>(*lens) : nullptr;
}

/// Whether the sensor's numbers differ by more than noise would make them. It looks at a few hundred.
bool holdsAPicture(const libraw_data_t& raw) {
    constexpr int kSide = 24;
    constexpr float kLeastSpread = 0.05F;  // A share of the higher numbers.
    if (!raw.rawdata.raw_image) return false;
    const libraw_image_sizes_t& sizes = raw.rawdata.sizes;
    std::vector<float> numbers;
    for (int i = 0; i < kSide * kSide; ++i) {
        // Even offsets, which are of one colour in a Bayer mosaic.
        const int x = sizes.left_margin + sizes.width * (i % kSide) / (2 * kSide) * 2,
                  y = sizes.top_margin + sizes.height * (i / kSide) / (2 * kSide) * 2;
        const std::ptrdiff_t site = std::ptrdiff_t(y) * sizes.raw_pitch / 2 + x;
        if (x < sizes.raw_width && y < sizes.raw_height) numbers.push_back(raw.rawdata.raw_image[site]);
    }
    const float least = percentile(numbers, 0.1), most = percentile(numbers, 0.9);
    return most - least > kLeastSpread * most;
}

/// "black" or "white" if the picture is that all over, and else empty.
std::string blankColour(const StoredImage& light, const RawData& data, const std::stop_token& stop) {
    constexpr int kShrink = 2, kRows = 8;
    const Rect all = light.size().shrunk(kShrink).rect();
    bool isBlack = true, isWhite = true;
    for (const Rect rows : cutIntoTiles(all, 1, divideUp(all.height(), kRows))) {
        const Image strip = light.shrunk(kShrink, rows, nullptr, stop);
        for (int i = 0; i < 3 * rows.height(); ++i) {
            const auto [least, most] = std::ranges::minmax(strip.row(i % 3, rows.top + i / 3));
            isBlack = isBlack && most <= 0;
            isWhite = isWhite && least * data.white[i % 3] >= 0.99F * data.saturation;
        }
        if (!isBlack && !isWhite) return {};
    }
    return isBlack ? "black" : "white";
}

/// The upright light of a camera's file, its `raw` and its warnings.
Picture decodeSensor(RawReader& reader, std::string_view bytes, RawBorder border, const Metadata& metadata,
                     const std::stop_token& stop) {
    const libraw_data_t& raw = reader.data();
    const TiffTags dng = dngTags(bytes);
    SensorLayout layout = sensorLayoutOf(reader.library(), dng);
    const bool hasBorder = border == RawBorder::Keep && layout.crop != layout.size.rect();
    if (hasBorder) layout.crop = layout.size.rect();
    // Loading the lens database takes about as long as unpacking.
    auto lens = std::async(std::launch::async, [&] { return lensOf(dng, layout, metadata); });

    Warnings warnings;
    RawData data =
        raw.idata.colors == 3 ? coloursOfCamera(raw, warnings) : coloursOfSpace(Primaries::proPhoto());
    if (raw.idata.colors == 3) calibrate(data, reader.data(), dng);
    data.gain = float(std::exp2(kHeadroomStops + baselineExposure(dng) + withheldStops(raw)));
    data.hasBorder = hasBorder;
    data.frame = defaultUserCrop(dng);
    reader.unpack();
    data.saturation = saturationLevel(reader.library());
    const bool isBayer =
        isPlainBayer(reader.library()) && layout.size == Size{raw.sizes.width, raw.sizes.height};
    warnOfSkippedOpcodes(dng, isBayer, warnings);
    StoredImage light =
        isBayer ? bayerPicture(reader.library(), layout,
                               statedBadSites(dng, raw.sizes.left_margin, raw.sizes.top_margin), data, stop)
                : share(processWithLibRaw(reader, layout, data, stop));
    if (const std::string colour = blankColour(light, data, stop); !colour.empty()) {
        if (holdsAPicture(raw))
            throw Error("is a raw file that would come out all " + colour +
                        ", so its levels must be misread");
        warnings.push_back("its sensor recorded nothing but " + colour);
    }
    data.primaries = primariesUnder(data, data.white);
    data.lens = lens.get();
    return {.colour = metadata.orientation == 1 ? light : light.turned(metadata.orientation),
            .raw = data,
            .warnings = std::move(warnings)};
}

}  // namespace

SensorLayout sensorLayoutOf(LibRaw& library, const TiffTags& dng) {
    const libraw_image_sizes_t& sizes = library.imgdata.sizes;
    const Size size{sizes.width, sizes.height};
    const Rect active = activeArea(dng).shifted(-sizes.left_margin, -sizes.top_margin),
               crop = defaultCrop(dng).shifted(active.left, active.top) & size.rect();
    return {size, crop.empty() ? size.rect() : crop, active, lensShading(dng, mosaicOf(library, active))};
}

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
    Metadata metadata = metadataOfRaw(bytes, reader->data());
    metadata.orientation = orientationOf(reader->data());
    Picture picture = reader->library().is_coolscan_nef() != 0
                          ? decodeFilmScan(bytes, metadata.orientation, stop)
                          : decodeSensor(*reader, bytes, border, metadata, stop);
    picture.primaries = Primaries::rec2020();
    picture.spaceName = "camera raw";
    picture.depth = 16;
    picture.grey = reader->data().idata.colors == 1;
    picture.metadata = std::move(metadata);
    return picture;
}

}  // namespace edgewise
