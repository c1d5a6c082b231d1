#include "core/io/raw/raw_reader.h"

#include "core/io/picture_builder.h"
#include "core/io/raw/dng.h"

namespace edgewise {
namespace {

/// What the first directory of a TIFF structure suggests: a raw file, an ordinary picture, or neither.
struct FirstDirectory {
    bool announcesRaw = false;  ///< It has the mark of DNG or CR2, or is a camera's thumbnail with SubIFDs.
    bool ordinary = false;      ///< It is a picture in one of TIFF's usual colour models.
    std::int64_t width = 0;

    explicit FirstDirectory(std::string_view bytes) {
        const auto tiff = parseTiff(bytes);
        if (!tiff) return;
        const auto photometric = tiff->number(TiffTag::Photometric);
        const bool thumbnail = tiff->number(TiffTag::SubfileType) == 1 && !tiff->children.empty() &&
                               tiff->image.contains(TiffTag::Make);
        announcesRaw = tiff->number(TiffTag::DngVersion) || thumbnail || bytes.substr(8, 2) == "CR";
        ordinary = !announcesRaw && photometric && *photometric <= 10;
        width = std::int64_t(tiff->number(TiffTag::Width).value_or(0));
    }
};

}  // namespace

RawReader::RawReader(std::string_view bytes, std::stop_token stop) : bytes_(bytes), stop_(std::move(stop)) {
    // LibRaw's default handlers would print to the terminal.
    library_.set_dataerror_handler(nullptr, nullptr);
#if !LIBRAW_COMPILE_CHECK_VERSION_NOTLESS(0, 21)
    library_.set_memerror_handler(nullptr, nullptr);
#endif
    library_.set_progress_handler(
        [](void* stopToken, LibRaw_progress, int, int) {
            return int(static_cast<std::stop_token*>(stopToken)->stop_requested());
        },
        &stop_);
}

std::unique_ptr<RawReader> RawReader::open(std::string_view bytes, std::stop_token stop) {
    std::unique_ptr<RawReader> reader(new RawReader(bytes, std::move(stop)));
    const FirstDirectory first(bytes);
    const int opened = reader->library_.open_buffer(const_cast<char*>(bytes.data()), bytes.size());
    if (opened != LIBRAW_SUCCESS && !first.announcesRaw) return nullptr;
    reader->check(opened);
    const libraw_image_sizes_t& sizes = reader->data().sizes;
    // A TIFF file that names a camera can pass for that camera's raw data.
    if (first.ordinary && first.width == sizes.raw_width) return nullptr;
    checkPictureSize(sizes.width, sizes.height);
    return reader;
}

void RawReader::unpack() {
    if ((data().progress_flags & LIBRAW_PROGRESS_LOAD_RAW) != 0) return;
    // Without a white balance, LibRaw would measure one, and find none for a single colour.
    if (data().idata.colors == 1) std::ranges::fill(data().color.cam_mul, 1.F);
    check(library_.unpack());
    if (library_.error_count() > 0) failAsDamaged("camera raw", "the sensor data is corrupt");
}

void RawReader::process(std::function<void()> onMosaic) {
    unpack();
    library_.onMosaic = std::move(onMosaic);
    library_.callbacks.pre_interpolate_cb = [](void* self) {
        auto& library = static_cast<Library&>(*static_cast<LibRaw*>(self));
        if (library.onMosaic) library.onMosaic();
    };
    check(library_.dcraw_process());
}

void RawReader::check(int code) const {
    if (code == LIBRAW_SUCCESS) return;
    if (code == LIBRAW_CANCELLED_BY_CALLBACK) throw Cancelled();
    if (code == LIBRAW_UNSUFFICIENT_MEMORY) throw std::bad_alloc();
    if (const std::string_view storage = unusualDngStorage(bytes_); !storage.empty()) {
        throw Error("is a DNG file with " + std::string(storage) + ", which this system's LibRaw (" +
                    LibRaw::version() + ") does not read; save it as a 16-bit DNG or a TIFF");
    }
    if (code == LIBRAW_FILE_UNSUPPORTED)
        throw Error("is a camera raw file that is damaged, or too new for LibRaw");
    failAsDamaged("camera raw", code > 0 ? "" : libraw_strerror(code));
}

}  // namespace edgewise
