#include "core/io/raw/raw_decoder.h"

#include <libraw/libraw.h>

#include "core/io/metadata/exif.h"
#include "core/io/picture_builder.h"

namespace edgewise {
namespace {

/// Whether the first directory of a TIFF file is an ordinary picture, a thumbnail, or neither.
struct FirstDirectory {
    bool announcesRaw = false;
    bool ordinary = false;
    std::int64_t width = 0;

    explicit FirstDirectory(std::string_view bytes) {
        const auto tiff = parseTiff(bytes);
        if (!tiff) return;
        const auto photometric = tiff->number(TiffTag::Photometric);
        const bool thumbnail =
            tiff->number(TiffTag::SubfileType) == 1U && tiff->number(TiffTag::SubDirectories);
        announcesRaw = tiff->number(TiffTag::DngVersion) || thumbnail || bytes.substr(8, 2) == "CR";
        ordinary = !announcesRaw && photometric && *photometric <= 8;
        width = std::int64_t(tiff->number(TiffTag::Width).value_or(0));
    }
};

/// For raw formats that are not TIFF inside.
Bytes exifFromLibRaw(const libraw_data_t& raw) {
    std::tm time{};
    std::array<char, 20> date{};
    if (raw.other.timestamp != 0 && localtime_r(&raw.other.timestamp, &time)) {
        std::strftime(date.data(), date.size(), "%Y:%m:%d %H:%M:%S", &time);
    }
    return tiffBlock(tagsOf({.make = raw.idata.make,
                             .model = raw.idata.model,
                             .lens = raw.lens.Lens,
                             .artist = raw.other.artist,
                             .date = date.data(),
                             .seconds = raw.other.shutter,
                             .aperture = raw.other.aperture,
                             .focalLength = raw.other.focal_len,
                             .iso = raw.other.iso_speed}));
}

void checkLibRaw(int code) {
    if (code == LIBRAW_CANCELLED_BY_CALLBACK) throw Cancelled();
    if (code == LIBRAW_UNSUFFICIENT_MEMORY) throw std::bad_alloc();
    if (code == LIBRAW_FILE_UNSUPPORTED)
        throw Error("is a camera raw file that is damaged, or too new for LibRaw");
    if (code != LIBRAW_SUCCESS) failAsDamaged("camera raw", code > 0 ? "" : libraw_strerror(code));
}

}  // namespace

std::optional<Picture> decodeRaw(std::string_view bytes, const std::stop_token& stop) {
    const auto raw =
        std::make_unique<LibRaw>(LIBRAW_OPIONS_NO_MEMERR_CALLBACK | LIBRAW_OPIONS_NO_DATAERR_CALLBACK);
    const FirstDirectory first(bytes);
    const int opened = raw->open_buffer(const_cast<char*>(bytes.data()), bytes.size());
    if (opened != LIBRAW_SUCCESS && !first.announcesRaw) return std::nullopt;
    checkLibRaw(opened);
    // A TIFF file that names a camera can pass for that camera's raw data.
    if (first.ordinary && first.width == raw->imgdata.sizes.raw_width) return std::nullopt;
    checkPictureSize(raw->imgdata.sizes.width, raw->imgdata.sizes.height);

    libraw_output_params_t& settings = raw->imgdata.params;
    settings.use_camera_wb = 1;
    settings.output_color = 4;  // ProPhoto, the widest that LibRaw offers.
    settings.output_bps = 16;
    settings.no_auto_bright = 1;
    settings.gamm[0] = settings.gamm[1] = 1;
    std::stop_token token = stop;
    raw->set_progress_handler(
        [](void* context, LibRaw_progress, int, int) {
            return int(static_cast<std::stop_token*>(context)->stop_requested());
        },
        &token);
    checkLibRaw(raw->unpack());
    if (raw->error_count() > 0) failAsDamaged("camera raw", "the sensor data is corrupt");
    checkLibRaw(raw->dcraw_process());
    int code = 0;
    const std::unique_ptr<libraw_processed_image_t, decltype(&LibRaw::dcraw_clear_mem)> image(
        raw->dcraw_make_mem_image(&code), LibRaw::dcraw_clear_mem);
    if (!image) throw std::bad_alloc();
    raw->free_image();

    PictureBuilder builder({.size = {image->width, image->height},
                            .sample = RasterLayout::Sample::Word,
                            .model = image->colors == 1 ? Profile::Model::Grey : Profile::Model::Colour,
                            .bands = image->colors,
                            .profile = Profile::linear(Primaries::proPhoto())});
    builder.addAll(image->data, stop);
    Picture picture = std::move(builder).finish();
    picture.raw = RawData{picture.primaries};
    picture.primaries = Primaries::rec2020();
    picture.profile = Profile::srgb();
    picture.spaceName = "camera raw";
    if (const auto tags = parseTiff(bytes)) picture.metadata = metadataOfTiff(*tags);
    if (picture.metadata.exif.empty()) picture.metadata.exif = exifFromLibRaw(raw->imgdata);
    if (raw->imgdata.idata.xmpdata)
        picture.metadata.xmp.assign(raw->imgdata.idata.xmpdata, raw->imgdata.idata.xmplen);
    return picture;
}

}  // namespace edgewise
