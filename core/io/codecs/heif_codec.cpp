// Reads HEIF and AVIF files, and writes AVIF files, through libheif.

#include <libheif/heif.h>

#include <cstring>

#include "core/base/parallel.h"
#include "core/io/byte_order.h"
#include "core/io/codecs/codecs.h"
#include "core/io/codecs/heif_boxes.h"
#include "core/io/picture_builder.h"
#include "core/io/stated_colour.h"

namespace edgewise {
namespace {

template <class T, auto kRelease>
using HeifOwner = std::unique_ptr<T, decltype([](T* object) { kRelease(object); })>;
using HeifContext = HeifOwner<heif_context, heif_context_free>;
using HeifHandle = HeifOwner<heif_image_handle, heif_image_handle_release>;
using HeifImage = HeifOwner<heif_image, heif_image_release>;

/// The bits per sample of an AVIF file that is exported at a depth of 16.
constexpr int kDeepAvifBits = 12;

HeifContext newHeifContext() {
    [[maybe_unused]] static const heif_error kStarted = heif_init(nullptr);  // Loads its plug-ins.
    HeifContext context(heif_context_alloc());
    if (!context) throw std::bad_alloc();
    return context;
}

void checkRead(heif_error error) {
    if (error.code == heif_error_Ok) return;
    const std::string cause = error.message ? error.message : "";
    if (error.subcode == heif_suberror_Security_limit_exceeded)
        throw Error("is damaged, or beyond the limits of this system's libheif (" + cause + ")");
    if (error.code == heif_error_Memory_allocation_error) throw std::bad_alloc();
    if (error.code == heif_error_Unsupported_feature || error.code == heif_error_Plugin_loading_error)
        throw Error("is a kind of HEIF or AVIF file that this system's libheif does not read (" + cause +
                    ")");
    failAsDamaged("HEIF or AVIF", cause);
}

void checkWritten(heif_error error) {
    if (error.code == heif_error_Memory_allocation_error) throw std::bad_alloc();
    if (error.code != heif_error_Ok) throw Error(std::string("cannot be encoded (") + error.message + ")");
}

heif_chroma interleaved(int bits, bool alpha) {
    if (bits <= 8) return alpha ? heif_chroma_interleaved_RGBA : heif_chroma_interleaved_RGB;
    return alpha ? heif_chroma_interleaved_RRGGBBAA_LE : heif_chroma_interleaved_RRGGBB_LE;
}

SharedProfile profileOfHeif(const heif_image_handle* handle, const heif_image* image, Warnings& warnings) {
    Bytes icc(heif_image_handle_get_raw_color_profile_size(handle), '\0');
    if (!icc.empty()) checkRead(heif_image_handle_get_raw_color_profile(handle, icc.data()));
    heif_color_profile_nclx* nclx = nullptr;
    // If the container has no colour codes, the coded picture itself may have them.
    if (heif_image_handle_get_nclx_color_profile(handle, &nclx).code != heif_error_Ok)
        heif_image_get_nclx_color_profile(image, &nclx);
    const HeifOwner<heif_color_profile_nclx, heif_nclx_color_profile_free> owner(nclx);
    const ColourCodes codes{nclx ? int(nclx->color_primaries) : 1,
                            nclx ? int(nclx->transfer_characteristics) : 1};
    // An ICC profile beside an HDR curve is only a fallback for older viewers.
    SharedProfile profile =
        codes.isHighDynamicRange() ? nullptr : embeddedProfile(icc, Profile::Model::Colour, warnings);
    return profile ? profile : codedProfile(codes, warnings);
}

Metadata metadataOfHeif(const heif_image_handle* handle) {
    std::vector<heif_item_id> items(heif_image_handle_get_number_of_metadata_blocks(handle, nullptr));
    heif_image_handle_get_list_of_metadata_block_IDs(handle, nullptr, items.data(), int(items.size()));
    Metadata metadata;
    for (const heif_item_id item : items) {
        Bytes block(heif_image_handle_get_metadata_size(handle, item), '\0');
        if (heif_image_handle_get_metadata(handle, item, block.data()).code != heif_error_Ok) continue;
        const std::string_view type = heif_image_handle_get_metadata_type(handle, item);
        if (type == "Exif") metadata.exif = slice(block, 4 + bigEndianAt(block, 0, 4));
        if (type == "iptc") metadata.iptc = block;
        if (type == "mime" && block.find("rdf:RDF") != Bytes::npos) metadata.xmp = block;
    }
    return metadata;
}

/// Copies the job's samples and ICC profile into an image for libheif to encode.
HeifImage heifImageOf(const EncodeJob& job) {
    const Size size = job.settings.size;
    const int bits = job.settings.depth == 8 ? 8 : kDeepAvifBits;
    heif_image* made = nullptr;
    checkWritten(heif_image_create(size.width, size.height, heif_colorspace_RGB,
                                   interleaved(bits, job.samples.bands() == 4), &made));
    HeifImage image(made);
    checkWritten(heif_image_add_plane(made, heif_channel_interleaved, size.width, size.height, bits));
    checkWritten(heif_image_set_raw_color_profile(made, "prof", job.icc().data(), job.icc().size()));
    int stride = 0;
    std::uint8_t* plane = heif_image_get_plane(made, heif_channel_interleaved, &stride);
    const std::size_t count = std::size_t(size.width) * job.samples.bands();
    const void* samples = job.samples.all();
    parallelRows(0, size.height, [&](int y) {
        std::uint8_t* row = plane + std::ptrdiff_t(y) * stride;
        if (bits == 8) std::memcpy(row, static_cast<const std::uint8_t*>(samples) + y * count, count);
        for (std::size_t x = 0; bits > 8 && x < count; ++x) {
            const unsigned word = static_cast<const std::uint16_t*>(samples)[y * count + x];
            const unsigned value = (word * ((1U << kDeepAvifBits) - 1) + 32767) / 65535;
            row[2 * x] = std::uint8_t(value);
            row[2 * x + 1] = std::uint8_t(value >> 8);
        }
    });
    return image;
}

}  // namespace

Picture decodeHeif(std::string_view bytes, const std::stop_token& stop) {
    // An upper bound on libheif's memory use.
    constexpr int kWorkingBytesPerPixel = 32;
    Bytes simplified;
    HeifContext context;
    const auto open = [&](std::string_view file) {
        context = newHeifContext();
        // libheif takes the square of this number as its limit on the area.
        heif_context_set_maximum_image_size_limit(context.get(), kLongestSide);
        return heif_context_read_from_memory_without_copy(context.get(), file.data(), file.size(), nullptr);
    };
    // If libheif refuses the file, try again without the references that its older releases reject.
    if (open(bytes).code != heif_error_Ok) checkRead(open(simplified = withPrimaryReferencesOnly(bytes)));
    heif_image_handle* primary = nullptr;
    checkRead(heif_context_get_primary_image_handle(context.get(), &primary));
    const HeifHandle handle(primary);
    const Size size{heif_image_handle_get_width(primary), heif_image_handle_get_height(primary)};
    checkPictureSize(size.width, size.height);
    requireMemory(size.area() * kWorkingBytesPerPixel);

    const bool alpha = heif_image_handle_has_alpha_channel(primary) != 0;
    const int bits = heif_image_handle_get_luma_bits_per_pixel(primary);
    heif_image* decoded = nullptr;
    const heif_error result =
        heif_decode_image(primary, &decoded, heif_colorspace_RGB, interleaved(bits, alpha), nullptr);
    const HeifImage image(decoded);
    checkRead(result);
    int stride = 0;
    const std::uint8_t* plane = heif_image_get_plane_readonly(decoded, heif_channel_interleaved, &stride);
    if (!plane) failAsDamaged("HEIF or AVIF", "it has no pixels");

    // libheif has already turned the picture; its EXIF orientation is only informative.
    Warnings warnings;
    PictureBuilder builder(
        {.size = {heif_image_get_width(decoded, heif_channel_interleaved),
                  heif_image_get_height(decoded, heif_channel_interleaved)},
         .sample = bits <= 8 ? RasterLayout::Sample::Byte : RasterLayout::Sample::Word,
         .bits = bits <= 8 ? 0 : heif_image_get_bits_per_pixel_range(decoded, heif_channel_interleaved),
         .bands = alpha ? 4 : 3,
         .premultiplied = heif_image_handle_is_premultiplied_alpha(primary) != 0,
         .profile = profileOfHeif(primary, decoded, warnings)});
    builder.addAll(plane, stop, stride);
    return std::move(builder).finish(metadataOfHeif(primary), std::move(warnings));
}

Bytes encodeAvif(const EncodeJob& job) {
    // The encoder's speed preset, and the quality from which chroma is not subsampled.
    constexpr int kSpeed = 7, kFullChromaQuality = 90;
    const HeifContext context = newHeifContext();
    heif_encoder* found = nullptr;
    if (heif_context_get_encoder_for_format(context.get(), heif_compression_AV1, &found).code !=
        heif_error_Ok)
        throw Error("cannot be written, because libheif has no AVIF encoder; install libheif-plugin-aomenc");
    const HeifOwner<heif_encoder, heif_encoder_release> encoder(found);
    checkWritten(heif_encoder_set_lossy_quality(found, job.settings.quality));
    // An encoder that lacks one of these does without.
    heif_encoder_set_parameter_integer(found, "speed", kSpeed);
    heif_encoder_set_parameter_integer(found, "threads", std::min(threadCount(), 16));
    heif_encoder_set_parameter_string(found, "chroma",
                                      job.settings.quality >= kFullChromaQuality ? "444" : "420");

    heif_image_handle* added = nullptr;
    checkWritten(heif_context_encode_image(context.get(), heifImageOf(job).get(), found, nullptr, &added));
    const HeifHandle handle(added);
    const Metadata& metadata = job.settings.metadata;
    if (!metadata.exif.empty())
        checkWritten(heif_context_add_exif_metadata(context.get(), added, metadata.exif.data(),
                                                    int(metadata.exif.size())));
    if (!metadata.xmp.empty())
        checkWritten(heif_context_add_XMP_metadata(context.get(), added, metadata.xmp.data(),
                                                   int(metadata.xmp.size())));

    Bytes file;
    heif_writer writer{1, [](heif_context*, const void* data, std::size_t size, void* to) {
                           static_cast<Bytes*>(to)->append(static_cast<const char*>(data), size);
                           return heif_error{heif_error_Ok, heif_suberror_Unspecified, ""};
                       }};
    checkWritten(heif_context_write(context.get(), &writer, &file));
    return file;
}

}  // namespace edgewise
