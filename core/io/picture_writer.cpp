#include "core/io/picture_writer.h"

#include <limits>

#include "core/base/parallel.h"
#include "core/io/codecs/exr_codec.h"
#include "core/io/codecs/quiet_jxl.h"
#include "core/io/codecs/vips_support.h"

namespace edgewise {
namespace {

using Kind = FileFormat::Kind;

bool storesLight(const WriterSettings& settings) {
    return settings.depth == 32 || settings.format.kind == Kind::Exr;
}

/// Settles what the format and the profile allow.
WriterSettings settle(WriterSettings settings) {
    const FileFormat& format = settings.format;
    if (settings.size.longSide() > format.longestSide) {
        throw Error(std::string(format.name) + " holds at most " + std::to_string(format.longestSide) +
                    " pixels a side; choose another format or a smaller size");
    }
    if (settings.quality == 0) settings.quality = format.defaultQuality;
    if (storesLight(settings)) settings.profile = Profile::linear(settings.profile->primaries);

    const bool greyProfile = settings.profile->model == Profile::Model::Grey;
    const bool holdsGrey = format.kind == Kind::Jpeg || format.kind == Kind::Png || format.kind == Kind::Tiff;
    settings.grey = settings.grey && holdsGrey && (greyProfile || settings.profile == Profile::srgb());
    if (greyProfile && !settings.grey) settings.profile = Profile::srgb();
    return settings;
}

template <class T, int kBands>
void quantise(std::span<const float> values, T* out) {
    constexpr auto kFull = float(std::numeric_limits<T>::max());
    for (std::size_t x = 0; x < values.size(); ++x) {
        const float scaled = values[x] * kFull + 0.5F;
        const float positive = scaled > 0 ? scaled : 0;
        out[x * kBands] = T(int(positive < kFull ? positive : kFull));
    }
}

void attach(VipsImage* image, const char* name, std::string_view bytes) {
    if (!bytes.empty()) vips_image_set_blob_copy(image, name, bytes.data(), bytes.size());
}

void attachMetadata(VipsImage* image, const WriterSettings& settings) {
    const Metadata& metadata = settings.metadata;
    const Kind kind = settings.format.kind;
    if (!settings.grey || settings.profile->model == Profile::Model::Grey)
        attach(image, VIPS_META_ICC_NAME, settings.profile->icc);
    if (!metadata.exif.empty()) {
        // A JPEG segment holds 64 kB; past that, only the tags that describe the shot are kept.
        const bool fits = kind != Kind::Jpeg || metadata.exif.size() < 65'400;
        attach(image, VIPS_META_EXIF_NAME,
               Bytes("Exif\0\0", 6) + (fits ? metadata.exif : exifFromTiff(metadata.exif)));
        vips_image_remove(image, "jpeg-thumbnail-data");
    }
    vips_image_set_int(image, VIPS_META_ORIENTATION, 1);
    attach(image, VIPS_META_XMP_NAME, metadata.xmp);
    if (kind == Kind::Jpeg && !metadata.iptc.empty())
        attach(image, VIPS_META_IPTC_NAME, wrapIptcForJpeg(metadata.iptc));
    image->Xres = image->Yres = metadata.pixelsPerMillimetre > 1 ? metadata.pixelsPerMillimetre : 72 / 25.4;
    vips_image_set_string(image, VIPS_META_RESOLUTION_UNIT, "in");
}

int save(VipsImage* image, const WriterSettings& settings, void** data, std::size_t* size) {
    const int quality = settings.quality;
    const auto lossless = gboolean(quality == 100);
    switch (settings.format.kind) {
        case Kind::Jpeg: return vips_jpegsave_buffer(image, data, size, "Q", quality, nullptr);
        case Kind::Png:
            return vips_pngsave_buffer(image, data, size, "compression", 3, "filter",
                                       VIPS_FOREIGN_PNG_FILTER_PAETH, nullptr);
        case Kind::Tiff:
            return vips_tiffsave_buffer(
                image, data, size, "compression", VIPS_FOREIGN_TIFF_COMPRESSION_DEFLATE, "predictor",
                settings.depth == 32 ? VIPS_FOREIGN_TIFF_PREDICTOR_FLOAT
                                     : VIPS_FOREIGN_TIFF_PREDICTOR_HORIZONTAL,
                "bigtiff", gboolean(VIPS_IMAGE_SIZEOF_IMAGE(image) > 3'900'000'000), nullptr);
        case Kind::WebP:
            return vips_webpsave_buffer(image, data, size, "Q", quality, "lossless", lossless, nullptr);
        case Kind::Avif:
            return vips_heifsave_buffer(image, data, size, "Q", quality, "compression",
                                        VIPS_FOREIGN_HEIF_COMPRESSION_AV1, "bitdepth",
                                        settings.depth == 8 ? 8 : 12, "effort", 2, nullptr);
        case Kind::JpegXl: {
            const QuietJxl quiet;
            return vips_jxlsave_buffer(image, data, size, "Q", quality, "lossless", lossless, "effort", 5,
                                       nullptr);
        }
        case Kind::Exr: break;
    }
    return -1;
}

/// What an encoder holds for each pixel beside the samples and the file: measured, and rounded well up.
int workingBytes(Kind kind) {
    return kind == Kind::JpegXl ? 128 : kind == Kind::Avif ? 64 : kind == Kind::WebP ? 40 : 0;
}

struct Watcher {
    const Progress& progress;
    const std::stop_token& stop;
    CallbackOrder order;

    static void onProgress(VipsImage* image, VipsProgress* state, Watcher* self) {
        const auto lock = self->order.lock();
        if (self->progress) self->progress(state->percent / 100.);
        if (self->stop.stop_requested()) vips_image_set_kill(image, TRUE);
    }
};

}  // namespace

PictureWriter::PictureWriter(const WriterSettings& settings)
    : settings_(settle(settings)),
      colours_(settings_.grey ? 1 : 3),
      bands_(colours_ + (settings_.alpha && settings_.format.kind != Kind::Jpeg ? 1 : 0)),
      transform_(ColourTransform::writing(settings_.primaries, settings_.profile)),
      samples_(allocatePixels(settings_.size.area() * bands_ * (isFloat() ? 32 : settings_.depth) / 32 + 1)) {
}

bool PictureWriter::isFloat() const {
    return storesLight(settings_);
}

template <class T>
void PictureWriter::pack(std::span<const float> values, int band, int x, int y) {
    T* out =
        reinterpret_cast<T*>(samples_.get()) + (std::ptrdiff_t(y) * settings_.size.width + x) * bands_ + band;
    if constexpr (std::is_same_v<T, float>) {
        for (std::size_t i = 0; i < values.size(); ++i) out[i * bands_] = values[i];
    } else {
        // A constant stride lets the compiler vectorise.
        std::array{quantise<T, 1>, quantise<T, 2>, quantise<T, 3>, quantise<T, 4>}[bands_ - 1](values, out);
    }
}

void PictureWriter::add(const Image& colour, const Image* alpha, Rect region) {
    const auto packer = isFloat()               ? &PictureWriter::pack<float>
                        : settings_.depth == 16 ? &PictureWriter::pack<std::uint16_t>
                                                : &PictureWriter::pack<std::uint8_t>;
    const bool onWhite = settings_.format.kind == Kind::Jpeg;
    const bool premultiply = onWhite || settings_.format.kind == Kind::Exr;
    const std::size_t width = region.width();
    parallelRows(region.top, region.bottom, [&](int y) {
        Image line = colour.blank({region.left, y, region.right, y + 1}, 3);
        const RgbRows rows = rgbRows(line, y);
        for (int c = 0; c < 3; ++c) std::copy_n(colour.at(c, region.left, y), width, rows[c].data());
        transform_.apply(rows);
        if (settings_.alpha) {
            const std::span<const float> cover(alpha->at(0, region.left, y), width);
            for (int c = 0; c < 3 && premultiply; ++c) {
                for (std::size_t x = 0; x < width; ++x)
                    rows[c][x] = rows[c][x] * cover[x] + (onWhite ? 1 - cover[x] : 0);
            }
            if (bands_ > colours_) (this->*packer)(cover, colours_, region.left, y);
        }
        for (int c = 0; c < colours_; ++c) (this->*packer)(rows[c], c, region.left, y);
    });
}

Bytes PictureWriter::encode(const Progress& progress, const std::stop_token& stop) const {
    const Size size = settings_.size;
    const Kind kind = settings_.format.kind;
    // The file grows in a buffer that doubles.
    requireMemory(size.area() * (workingBytes(kind) + 2 * bands_ * settings_.depth / 8));
    if (kind == Kind::Exr)
        return encodeExr(samples_.get(), size, bands_, settings_.depth == 16, settings_.profile->primaries);

    prepareVips();
    const int depth = settings_.depth;
    const VipsHandle image(vips_image_new_from_memory(samples_.get(), size.area() * bands_ * depth / 8,
                                                      size.width, size.height, bands_,
                                                      depth == 8    ? VIPS_FORMAT_UCHAR
                                                      : depth == 16 ? VIPS_FORMAT_USHORT
                                                                    : VIPS_FORMAT_FLOAT));
    if (!image) throw Error("cannot be encoded (" + takeVipsError() + ")");
    image->Type = depth == 32   ? VIPS_INTERPRETATION_scRGB
                  : depth == 16 ? (settings_.grey ? VIPS_INTERPRETATION_GREY16 : VIPS_INTERPRETATION_RGB16)
                                : (settings_.grey ? VIPS_INTERPRETATION_B_W : VIPS_INTERPRETATION_sRGB);
    attachMetadata(image.get(), settings_);
    Watcher watcher{progress, stop};
    vips_image_set_progress(image.get(), TRUE);
    g_signal_connect(image.get(), "eval", G_CALLBACK(Watcher::onProgress), &watcher);

    void* data = nullptr;
    std::size_t length = 0;
    const int result = save(image.get(), settings_, &data, &length);
    const std::unique_ptr<void, decltype(&g_free)> owner(data, g_free);
    throwIfStopped(stop);
    if (result != 0) throw Error("cannot be encoded (" + takeVipsError() + ")");

    Bytes file(static_cast<const char*>(data), length);
    if (kind == Kind::Tiff) addMetadataToTiff(file, settings_.metadata);
    return kind == Kind::JpegXl ? withJxlBoxes(std::move(file), settings_.metadata) : file;
}

}  // namespace edgewise
