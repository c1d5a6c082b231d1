#include "core/base/parallel.h"
#include "core/io/codecs/decoders.h"
#include "core/io/codecs/heif_colour.h"
#include "core/io/codecs/quiet_jxl.h"
#include "core/io/codecs/tiff_planes.h"
#include "core/io/codecs/vips_support.h"
#include "core/io/metadata/tiff_directory.h"
#include "core/io/picture_builder.h"

namespace edgewise {
namespace {

using Model = Profile::Model;

struct Loader {
    const char* name;
    const char* operation;
    int workingBytes = 16;  ///< For each pixel, at most. Progressive and single-strip files are held whole.
};

Loader loaderFor(VipsFormat format) {
    static constexpr auto kLoaders = std::to_array<Loader>({{"JPEG", "jpegload_buffer"},
                                                            {"PNG", "pngload_buffer"},
                                                            {"TIFF", "tiffload_buffer"},
                                                            {"WebP", "webpload_buffer", 24},
                                                            {"HEIF or AVIF", "heifload_buffer", 32},
                                                            {"JPEG XL", "jxlload_buffer", 48},
                                                            {"BMP", "magickload_buffer", 32},
                                                            {"Radiance", "radload_buffer"}});
    return kLoaders.at(std::size_t(format));
}

/// A decoding error, with the library's own words kept apart.
struct VipsFailure {
    std::string cause = takeVipsError();
};

Bytes blobOf(VipsImage* image, const char* name) {
    const void* data = nullptr;
    std::size_t size = 0;
    if (vips_image_get_typeof(image, name) == 0 || vips_image_get_blob(image, name, &data, &size) != 0)
        return {};
    return {static_cast<const char*>(data), size};
}

VipsHandle openImage(VipsFormat format, std::string_view bytes, VipsFailOn strictness) {
    if (format == VipsFormat::Bmp) {  // This loader decodes before it tells the size.
        const bool old = bytes[14] == 12;
        const auto side = [&](std::size_t at) {
            const std::uint32_t value = readInteger(bytes.substr(at, old ? 2 : 4), ByteOrder::Little);
            return std::abs(std::int64_t(std::int32_t(value)));
        };
        checkPictureSize(side(18), side(old ? 20 : 22));
        requireMemory(side(18) * side(old ? 20 : 22) * loaderFor(format).workingBytes);
    }
    VipsBlob* blob = vips_blob_new(nullptr, bytes.data(), bytes.size());
    VipsImage* image = nullptr;
    const int result = vips_call(loaderFor(format).operation, blob, &image, "access", VIPS_ACCESS_SEQUENTIAL,
                                 "fail_on", strictness, nullptr);
    vips_area_unref(VIPS_AREA(blob));
    if (result != 0) throw VipsFailure();
    return VipsHandle(image);
}

/// Brings unusual codings and sample types to bytes, words or floats.
VipsHandle plainSamples(VipsHandle image) {
    const auto replace = [&](const auto& operation) {
        VipsImage* next = nullptr;
        if (operation(image.get(), &next) != 0) throw VipsFailure();
        image.reset(next);
    };
    if (image->Coding == VIPS_CODING_RAD) {
        replace([](VipsImage* in, VipsImage** out) { return vips_rad2float(in, out, nullptr); });
    }
    if (image->Type == VIPS_INTERPRETATION_LABQ || image->Type == VIPS_INTERPRETATION_LAB ||
        image->Type == VIPS_INTERPRETATION_LABS || image->Type == VIPS_INTERPRETATION_XYZ) {
        replace([](VipsImage* in, VipsImage** out) {
            return vips_colourspace(in, out, VIPS_INTERPRETATION_RGB16, nullptr);
        });
    }
    if (image->BandFmt == VIPS_FORMAT_DOUBLE) {
        replace([](VipsImage* in, VipsImage** out) { return vips_cast_float(in, out, nullptr); });
    } else if (image->BandFmt == VIPS_FORMAT_UINT) {
        replace(
            [](VipsImage* in, VipsImage** out) { return vips_cast_ushort(in, out, "shift", TRUE, nullptr); });
    }
    if (image->BandFmt != VIPS_FORMAT_UCHAR && image->BandFmt != VIPS_FORMAT_USHORT &&
        image->BandFmt != VIPS_FORMAT_FLOAT) {
        throw Error("holds signed or complex samples, which Edgewise does not read");
    }
    return image;
}

SharedProfile embeddedProfile(VipsImage* image, Model model, std::vector<std::string>& warnings) {
    if (Bytes icc = blobOf(image, VIPS_META_ICC_NAME); !icc.empty()) {
        try {
            SharedProfile profile = Profile::parse(std::move(icc));
            ColourTransform::reading(profile);  // Throws if its tables are broken.
            if (profile->model == model || (model == Model::Grey && profile->model == Model::Colour))
                return profile;
            warnings.emplace_back("its colour profile is for another kind of picture and was ignored");
        } catch (const Error&) {
            warnings.emplace_back("its colour profile is damaged and was ignored");
        }
    }
    if (model != Model::Cmyk) return nullptr;
    VipsBlob* generic = nullptr;
    if (vips_profile_load("cmyk", &generic, nullptr) != 0) throw VipsFailure();
    Bytes icc(static_cast<const char*>(generic->area.data), generic->area.length);
    vips_area_unref(VIPS_AREA(generic));
    return Profile::parse(std::move(icc));
}

RasterLayout layoutOf(VipsImage* image, std::vector<std::string>& warnings) {
    const Model model = image->Type == VIPS_INTERPRETATION_CMYK && image->Bands >= 4 ? Model::Cmyk
                        : image->Bands >= 3                                          ? Model::Colour
                                                                                     : Model::Grey;
    return {.size = {image->Xsize, image->Ysize},
            .sample = image->BandFmt == VIPS_FORMAT_UCHAR    ? RasterLayout::Sample::Byte
                      : image->BandFmt == VIPS_FORMAT_USHORT ? RasterLayout::Sample::Word
                                                             : RasterLayout::Sample::Float,
            .model = model,
            .bands = image->Bands,
            .orientation = vips_image_get_orientation(image),
            .profile = embeddedProfile(image, model, warnings)};
}

/// libvips decodes the next strip while this converts the last.
void pourInto(PictureBuilder& builder, VipsImage* image, const std::stop_token& stop) {
    struct Sink {
        PictureBuilder& builder;
        const std::stop_token& stop;
        std::exception_ptr failure;
        CallbackOrder order;
    } sink{builder, stop};
    const auto take = [](VipsRegion* region, VipsRect* area, void* context) {
        auto& to = *static_cast<Sink*>(context);
        const auto lock = to.order.lock();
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
    const auto lock = sink.order.lock();
    if (sink.failure) std::rethrow_exception(sink.failure);
    if (result != 0) throw VipsFailure();
}

Metadata metadataOf(VipsFormat format, VipsImage* image, std::string_view bytes) {
    Metadata metadata{.exif = blobOf(image, VIPS_META_EXIF_NAME),
                      .xmp = blobOf(image, VIPS_META_XMP_NAME),
                      .iptc = blobOf(image, VIPS_META_IPTC_NAME),
                      .pixelsPerMillimetre = image->Xres};
    if (format == VipsFormat::Tiff) metadata.exif = exifFromTiff(bytes);
    if (format == VipsFormat::JpegXl) readJxlBoxes(bytes, metadata);
    return normalised(std::move(metadata));
}

Picture decode(VipsFormat format, std::string_view bytes, VipsFailOn strictness,
               const std::stop_token& stop) {
    const VipsHandle image = plainSamples(openImage(format, bytes, strictness));
    std::vector<std::string> warnings;
    RasterLayout layout = layoutOf(image.get(), warnings);
    const bool untaggedHeif = format == VipsFormat::Heif && !layout.profile;
    // libheif has already turned the picture; its EXIF orientation is only informative.
    if (format == VipsFormat::Heif) layout.orientation = 1;

    layout.premultiplied = format == VipsFormat::Tiff && hasPremultipliedPlanes(bytes);
    PictureBuilder builder(layout);
    requireMemory(layout.size.area() * loaderFor(format).workingBytes);
    if (layout.premultiplied) {
        builder.addAll(interleaveTiffPlanes(bytes, layout).data(), stop);
    } else {
        pourInto(builder, image.get(), stop);
    }
    Picture picture = std::move(builder).finish();
    if (format == VipsFormat::Radiance) picture.highDynamicRange = true;  // Its scale is arbitrary.
    picture.metadata = metadataOf(format, image.get(), bytes);
    picture.warnings = std::move(warnings);
    if (untaggedHeif) applyHeifColour(bytes, picture);
    if (format == VipsFormat::Tiff && vips_image_get_n_pages(image.get()) > 1) {
        picture.warnings.emplace_back("has several pages; only the first was opened");
    }
    return picture;
}

/// What libjpeg says of files that cameras and phones really write, and that decode whole.
bool isHarmlessJpegWarning(std::string_view cause) {
    return std::ranges::any_of(
        std::array{"extraneous bytes", "Invalid SOS parameters", "JFIF revision"},
        [&](const char* words) { return cause.find(words) != std::string_view::npos; });
}

}  // namespace

Picture decodeWithVips(VipsFormat format, std::string_view bytes, const std::stop_token& stop) {
    prepareVips();
    const auto quiet = format == VipsFormat::JpegXl ? std::make_unique<QuietJxl>() : nullptr;
    try {
        // libjpeg takes corrupt data for a warning, and paints the rest grey.
        if (format != VipsFormat::Jpeg) return decode(format, bytes, VIPS_FAIL_ON_ERROR, stop);
        try {
            return decode(format, bytes, VIPS_FAIL_ON_WARNING, stop);
        } catch (const VipsFailure& failure) {
            if (!isHarmlessJpegWarning(failure.cause)) throw;
            Picture picture = decode(format, bytes, VIPS_FAIL_ON_ERROR, stop);
            picture.warnings.push_back("is not a regular JPEG file, so check the picture (" + failure.cause +
                                       ")");
            return picture;
        }
    } catch (const VipsFailure& failure) {
        if (const auto tags = parseTiff(bytes); tags && tags->number(TiffTag::BitsPerSample) == 64U) {
            throw Error("has 64-bit samples, which Edgewise does not read; save it with 16 or 32 bits");
        }
        failAsDamaged(loaderFor(format).name, failure.cause);
    }
}

}  // namespace edgewise
