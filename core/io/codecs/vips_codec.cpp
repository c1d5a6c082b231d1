// Reads PNG, WebP and Radiance files, and writes PNG, TIFF and WebP files, through libvips. It has one error
// text for all threads, so nothing here reads that text.

#include <vips/vips.h>
#undef Rect  // A name from version 7, which some releases still define.

#include <mutex>

#include "core/base/parallel.h"
#include "core/io/codecs/chunks.h"
#include "core/io/codecs/codecs.h"
#include "core/io/metadata/exif.h"
#include "core/io/picture_builder.h"
#include "core/io/stated_colour.h"

namespace edgewise {
namespace {

using VipsHandle = std::unique_ptr<VipsImage, decltype(&g_object_unref)>;

/// A mutex for the callbacks that libvips makes from its own threads. It is also locked on construction and
/// destruction, which orders the callbacks between the two. GLib's locks do so too, but ThreadSanitizer
/// cannot see them.
class CallbackMutex {
public:
    CallbackMutex() { const auto first = lock(); }
    ~CallbackMutex() { const auto last = lock(); }
    std::unique_lock<std::mutex> lock() { return std::unique_lock(mutex_); }

private:
    std::mutex mutex_;
};

/// libvips would set this variable as it starts, on any thread, while another may be reading the environment.
/// So it is set before there are threads.
[[maybe_unused]] const bool kHasVipsHome = g_setenv("VIPSHOME", EDGEWISE_VIPS_PREFIX, FALSE) != 0;

/// Starts libvips once, silent and without its operation cache.
void prepareVips() {
    requireMemory(0);
    static std::once_flag once;
    std::call_once(once, [] {
        const auto ignore = [](const gchar*, GLogLevelFlags, const gchar*, gpointer) {};
        g_log_set_handler("VIPS", G_LOG_LEVEL_MASK, ignore, nullptr);
        if (VIPS_INIT("edgewise") != 0) throw Error("libvips does not start");
        vips_cache_set_max(0);
    });
}

/// The libvips operation that loads one format.
struct Loader {
    const char* name;
    const char* operation;
    /// An upper bound on libvips's memory use. It holds interlaced files whole.
    int workingBytesPerPixel = 16;

    /// Throws std::bad_alloc if memory is short, and otherwise reports the file as damaged.
    [[noreturn]] void fail() const {
        requireMemory(0);
        failAsDamaged(name, "");
    }
};
/// The loaders, indexed by VipsFormat.
constexpr auto kLoaders = std::to_array<Loader>(
    {{"PNG", "pngload_buffer"}, {"WebP", "webpload_buffer", 24}, {"Radiance", "radload_buffer"}});

Bytes blobOf(VipsImage* image, const char* name) {
    const void* data = nullptr;
    std::size_t size = 0;
    if (vips_image_get_typeof(image, name) == 0 || vips_image_get_blob(image, name, &data, &size) != 0)
        return {};
    return {static_cast<const char*>(data), size};
}

VipsHandle openImage(const Loader& loader, std::string_view bytes) {
    VipsBlob* blob = vips_blob_new(nullptr, bytes.data(), bytes.size());
    VipsImage* image = nullptr;
    const int result = vips_call(loader.operation, blob, &image, "access", VIPS_ACCESS_SEQUENTIAL, "fail_on",
                                 VIPS_FAIL_ON_ERROR, nullptr);
    vips_area_unref(VIPS_AREA(blob));
    if (result != 0) loader.fail();
    VipsHandle handle(image, g_object_unref);
    if (image->Coding != VIPS_CODING_RAD) return handle;
    if (vips_rad2float(handle.get(), &image, nullptr) != 0) loader.fail();
    return {image, g_object_unref};
}

/// Decodes all rows into `builder`. libvips decodes the next strip while the previous one is converted.
/// Returns false if decoding fails.
bool decodeInto(PictureBuilder& builder, VipsImage* image, const std::stop_token& stop) {
    struct Sink {
        PictureBuilder& builder;
        const std::stop_token& stop;
        std::exception_ptr failure;
        CallbackMutex callbackMutex;
    } sink{builder, stop};
    const auto take = [](VipsRegion* region, VipsRect* area, void* context) {
        auto& to = *static_cast<Sink*>(context);
        const auto lock = to.callbackMutex.lock();
        try {
            throwIfStopped(to.stop);
            to.builder.addRows(area->top, area->height, VIPS_REGION_ADDR(region, 0, area->top),
                               std::ptrdiff_t(VIPS_REGION_LSKIP(region)));
            return 0;
        } catch (...) {
            to.failure = std::current_exception();
            return -1;
        }
    };
    const int result = vips_sink_disc(image, take, &sink);
    const auto lock = sink.callbackMutex.lock();
    if (sink.failure) std::rethrow_exception(sink.failure);
    return result == 0;
}

int save(VipsImage* image, const WriterSettings& settings, void** data, std::size_t* size) {
    if (settings.format.kind == FileFormat::Kind::Png)
        return vips_pngsave_buffer(image, data, size, "compression", 3, "filter",
                                   VIPS_FOREIGN_PNG_FILTER_PAETH, nullptr);
    if (settings.format.kind == FileFormat::Kind::WebP)
        return vips_webpsave_buffer(image, data, size, "Q", settings.quality, "lossless",
                                    gboolean(settings.quality == 100), nullptr);
    return vips_tiffsave_buffer(
        image, data, size, "compression", VIPS_FOREIGN_TIFF_COMPRESSION_DEFLATE, "predictor",
        settings.depth == 32 ? VIPS_FOREIGN_TIFF_PREDICTOR_FLOAT : VIPS_FOREIGN_TIFF_PREDICTOR_HORIZONTAL,
        "bigtiff", gboolean(VIPS_IMAGE_SIZEOF_IMAGE(image) > 3'900'000'000), nullptr);
}

/// Hands libvips the rows that it asks for, on its own threads.
struct RowProducer {
    const EncodeJob& job;
    std::exception_ptr failure;
    CallbackMutex callbackMutex;

    static int generate(VipsRegion* region, void*, void* context, void*, gboolean*) {
        auto& self = *static_cast<RowProducer*>(context);
        const auto lock = self.callbackMutex.lock();
        if (self.failure) return -1;
        try {
            throwIfStopped(self.job.stop);
            const VipsRect& area = region->valid;
            const auto* rows = static_cast<const char*>(self.job.samples.rows(area.top, area.height)) +
                               area.left * VIPS_IMAGE_SIZEOF_PEL(region->im);
            for (int y = 0; y < area.height; ++y) {
                std::copy_n(rows + y * self.job.samples.rowBytes(), VIPS_REGION_SIZEOF_LINE(region),
                            VIPS_REGION_ADDR(region, area.left, area.top + y));
            }
            return 0;
        } catch (...) {
            self.failure = std::current_exception();
            return -1;
        }
    }
};

/// Makes a libvips image whose pixels come from `producer`. It asks for each row once, from the top down.
VipsHandle imageProducedBy(RowProducer& producer) {
    const WriterSettings& settings = producer.job.settings;
    const int depth = settings.depth;
    const VipsHandle generated(vips_image_new(), g_object_unref);
    vips_image_init_fields(
        generated.get(), settings.size.width, settings.size.height, producer.job.samples.bands(),
        depth == 8    ? VIPS_FORMAT_UCHAR
        : depth == 16 ? VIPS_FORMAT_USHORT
                      : VIPS_FORMAT_FLOAT,
        VIPS_CODING_NONE,
        depth == 32   ? VIPS_INTERPRETATION_scRGB
        : depth == 16 ? (settings.grey ? VIPS_INTERPRETATION_GREY16 : VIPS_INTERPRETATION_RGB16)
                      : (settings.grey ? VIPS_INTERPRETATION_B_W : VIPS_INTERPRETATION_sRGB),
        settings.metadata.pixelsPerMillimetre, settings.metadata.pixelsPerMillimetre);
    if (const std::string_view icc = producer.job.icc(); !icc.empty())
        vips_image_set_blob_copy(generated.get(), VIPS_META_ICC_NAME, icc.data(), icc.size());
    vips_image_set_string(generated.get(), VIPS_META_RESOLUTION_UNIT, "in");
    constexpr int kRowsAtOnce = 16;
    VipsImage* ordered = nullptr;
    if (vips_image_pipelinev(generated.get(), VIPS_DEMAND_STYLE_FATSTRIP, nullptr) != 0 ||
        vips_image_generate(generated.get(), nullptr, RowProducer::generate, nullptr, &producer, nullptr) !=
            0 ||
        vips_sequential(generated.get(), &ordered, "tile_height", kRowsAtOnce, nullptr) != 0) {
        throw std::bad_alloc();
    }
    return {ordered, g_object_unref};
}

}  // namespace

Picture decodeWithVips(VipsFormat format, std::string_view bytes, const std::stop_token& stop) {
    prepareVips();
    const Loader& loader = kLoaders.at(std::size_t(format));
    const VipsHandle handle = openImage(loader, bytes);
    VipsImage* image = handle.get();
    using enum RasterLayout::Sample;
    RasterLayout layout{.size = {image->Xsize, image->Ysize},
                        .sample = image->BandFmt == VIPS_FORMAT_UCHAR    ? Byte
                                  : image->BandFmt == VIPS_FORMAT_USHORT ? Word
                                                                         : Float,
                        .model = image->Bands >= 3 ? Profile::Model::Colour : Profile::Model::Grey,
                        .bands = image->Bands,
                        .orientation = vips_image_get_orientation(image)};
    Warnings warnings;
    Bytes icc = blobOf(image, VIPS_META_ICC_NAME);
    layout.profile = format == VipsFormat::Png ? profileOfPng(bytes, std::move(icc), layout.model, warnings)
                                               : embeddedProfile(std::move(icc), layout.model, warnings);
    PictureBuilder builder(layout);
    requireMemory(layout.size.area() * loader.workingBytesPerPixel);
    if (!decodeInto(builder, image, stop)) loader.fail();

    Metadata metadata{.exif = blobOf(image, VIPS_META_EXIF_NAME),
                      .xmp = blobOf(image, VIPS_META_XMP_NAME),
                      .pixelsPerMillimetre = image->Xres};
    if (format == VipsFormat::Png) readPngChunks(bytes, metadata);
    Picture picture = std::move(builder).finish(std::move(metadata), std::move(warnings));
    if (format == VipsFormat::Radiance) picture.highDynamicRange = true;  // Its scale is arbitrary.
    return picture;
}

Bytes encodeWithVips(const EncodeJob& job) {
    prepareVips();
    const WriterSettings& settings = job.settings;
    RowProducer producer{job};
    const VipsHandle image = imageProducedBy(producer);
    void* data = nullptr;
    std::size_t length = 0;
    const int result = save(image.get(), settings, &data, &length);
    const std::unique_ptr<void, decltype(&g_free)> owner(data, g_free);
    if (const auto lock = producer.callbackMutex.lock(); producer.failure)
        std::rethrow_exception(producer.failure);
    throwIfStopped(job.stop);
    if (result != 0)
        throw Error("cannot be encoded as " + std::string(settings.format.name) + "; memory may be short");

    const std::string_view file(static_cast<const char*>(data), length);
    switch (settings.format.kind) {
        case FileFormat::Kind::Png: return withPngChunks(file, settings.metadata);
        case FileFormat::Kind::WebP: return withWebpChunks(file, settings.metadata);
        default: return withTiffTags(Bytes(file), settings.metadata);
    }
}

Image renderText(const std::string& text, int fontPixels) {
    prepareVips();
    using Owned = std::unique_ptr<char, decltype(&g_free)>;
    const Owned valid(g_utf8_make_valid(text.c_str(), -1), g_free),
        markup(g_markup_escape_text(valid.get(), -1), g_free);
    const std::string font = "Inter,sans-serif Medium " + std::to_string(fontPixels);
    VipsImage* made = nullptr;
    // At 72 dots an inch a point is a pixel.
    const int failure = vips_text(&made, markup.get(), "font", font.c_str(), "dpi", 72, nullptr);
    const VipsHandle mask(made, g_object_unref);
    if (failure != 0 || vips_image_wio_input(made) != 0) throw Error("the watermark's text cannot be drawn");
    Image coverage({made->Xsize, made->Ysize}, 1);
    for (int y = 0; y < coverage.height(); ++y)
        std::transform(VIPS_IMAGE_ADDR(made, 0, y), VIPS_IMAGE_ADDR(made, 0, y) + made->Xsize,
                       coverage.row(0, y).begin(), [](VipsPel level) { return float(level) / 255; });
    return coverage;
}

Bytes genericCmykProfile() {
    prepareVips();
    VipsBlob* blob = nullptr;
    if (vips_profile_load("cmyk", &blob, nullptr) != 0)
        throw Error("is a CMYK file without a colour profile");
    const std::unique_ptr<VipsArea, decltype(&vips_area_unref)> owner(VIPS_AREA(blob), vips_area_unref);
    return {static_cast<const char*>(owner->data), owner->length};
}

}  // namespace edgewise
