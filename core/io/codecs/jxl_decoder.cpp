// Decodes JPEG XL files with libjxl.

#include <jxl/decode_cxx.h>
#include <jxl/version.h>

#include "core/base/parallel.h"
#include "core/image/rows.h"
#include "core/io/byte_order.h"
#include "core/io/codecs/codecs.h"
#include "core/io/codecs/jxl_support.h"
#include "core/io/picture_builder.h"
#include "core/io/stated_colour.h"

namespace edgewise {
namespace {

using Sample = RasterLayout::Sample;

JxlDecoderPtr openJxl(std::string_view bytes, int events) {
    JxlDecoderPtr decoder = JxlDecoderMake(nullptr);
    if (!decoder) throw std::bad_alloc();
    JxlDecoderSubscribeEvents(decoder.get(), events);
    JxlDecoderSetInput(decoder.get(), unsignedData(bytes), bytes.size());
    JxlDecoderCloseInput(decoder.get());
    return decoder;
}

/// Calls one of libjxl's colour getters, which before 0.9 took one more argument. Returns whether it
/// succeeded.
template <class Getter, class... Rest>
bool queryColour(Getter getter, const JxlDecoder* decoder, Rest... rest) {
#if JPEGXL_NUMERIC_VERSION < JPEGXL_COMPUTE_NUMERIC_VERSION(0, 9, 0)
    return getter(decoder, nullptr, rest...) == JXL_DEC_SUCCESS;
#else
    return getter(decoder, rest...) == JXL_DEC_SUCCESS;
#endif
}

Bytes iccOfJxl(const JxlDecoder* decoder, JxlColorProfileTarget target) {
    std::size_t size = 0;
    queryColour(JxlDecoderGetICCProfileSize, decoder, target, &size);
    Bytes icc(size, '\0');
    const bool read = size > 0 && queryColour(JxlDecoderGetColorAsICCProfile, decoder, target,
                                              reinterpret_cast<std::uint8_t*>(icc.data()), size);
    return read ? icc : Bytes();
}

/// The colour space of the original picture or of the decoded samples, as `target` selects.
SharedProfile profileOfJxl(const JxlDecoder* decoder, JxlColorProfileTarget target, Profile::Model model,
                           Warnings& warnings) {
    JxlColorEncoding coded{};
    if (!queryColour(JxlDecoderGetColorAsEncodedProfile, decoder, target, &coded) ||
        (coded.color_space != JXL_COLOR_SPACE_RGB && coded.color_space != JXL_COLOR_SPACE_GRAY)) {
        return embeddedProfile(iccOfJxl(decoder, target), model, warnings);
    }
    const auto xy = [](const double* pair) { return std::array{pair[0], pair[1]}; };
    const Primaries primaries =
        coded.color_space == JXL_COLOR_SPACE_GRAY
            ? Primaries::srgb()
            : Primaries::from({xy(coded.primaries_red_xy), xy(coded.primaries_green_xy),
                               xy(coded.primaries_blue_xy), xy(coded.white_point_xy)});
    if (coded.transfer_function == JXL_TRANSFER_FUNCTION_GAMMA)
        return Profile::of(primaries, 1 / coded.gamma);
    // libjxl applies the exact BT.709 curve, which `codedProfile` would read as sRGB. libjxl's own ICC
    // profile undoes it.
    if (coded.transfer_function == JXL_TRANSFER_FUNCTION_709)
        return embeddedProfile(iccOfJxl(decoder, target), model, warnings);
    return codedProfile(primaries, {.transfer = int(coded.transfer_function)}, warnings);
}

/// Converts the picture back to the colour space that its file states. libjxl decodes a lossy file with an
/// ICC profile to linear sRGB, with wider colours below 0 and above 1.
void convertToOriginalSpace(Picture& picture, const SharedProfile& original) {
    Image colour = picture.colour.whole()->copy();
    convertPrimaries(colour, picture.primaries, original->primaries);
    if (picture.depth < 32) {
        colour = computeImage(colour, 3, [&](int c, int x, int y) { return within(colour(c, x, y), 0, 1); });
        picture.profile = original->usesTables ? Profile::srgb() : original;
    }
    picture.colour = share(std::move(colour));
    picture.primaries = original->primaries;
    picture.spaceName = original->name;
}

}  // namespace

Metadata metadataOfJxl(std::string_view bytes) {
    constexpr std::size_t kLargestBox = std::size_t(64) << 20;
    const JxlDecoderPtr owner = openJxl(bytes, JXL_DEC_BOX);
    JxlDecoder* decoder = owner.get();
    JxlDecoderSetDecompressBoxes(decoder, JXL_TRUE);
    Metadata metadata;
    Bytes* destination = nullptr;
    while (true) {
        const JxlDecoderStatus status = JxlDecoderProcessInput(decoder);
        if (destination) destination->resize(destination->size() - JxlDecoderReleaseBoxBuffer(decoder));
        if (std::array<char, 4> type{}; status == JXL_DEC_BOX) {
            JxlDecoderGetBoxType(decoder, type.data(), JXL_TRUE);
            const std::string_view name(type.data(), type.size());
            destination = name == "Exif" ? &metadata.exif : name == "xml " ? &metadata.xmp : nullptr;
            if (!destination) continue;
            destination->clear();
        } else if (status != JXL_DEC_BOX_NEED_MORE_OUTPUT || !destination ||
                   destination->size() > kLargestBox) {
            break;
        }
        const std::size_t filled = destination->size();
        destination->resize(2 * filled + 65'536);
        JxlDecoderSetBoxBuffer(decoder, reinterpret_cast<std::uint8_t*>(destination->data()) + filled,
                               destination->size() - filled);
    }
    // The Exif box starts with the offset of its TIFF header.
    metadata.exif = slice(metadata.exif, 4 + bigEndianAt(metadata.exif, 0, 4));
    return metadata;
}

Picture decodeJxl(std::string_view bytes, const std::stop_token& stop) {
    // An upper bound on libjxl's memory use.
    constexpr int kWorkingBytesPerPixel = 48;
    const JxlStderrFilter stderrFilter;
    const JxlDecoderPtr owner =
        openJxl(bytes, JXL_DEC_BASIC_INFO | JXL_DEC_COLOR_ENCODING | JXL_DEC_FULL_IMAGE);
    JxlDecoder* decoder = owner.get();
    JxlDecoderSetParallelRunner(decoder, jxlParallelRunner, nullptr);
    JxlDecoderSetKeepOrientation(decoder, JXL_TRUE);
    const auto check = [&](JxlDecoderStatus status, JxlDecoderStatus wanted) {
        throwIfStopped(stop);
        if (status != wanted) failAsDamaged("JPEG XL", "");
    };
    JxlBasicInfo info{};
    check(JxlDecoderProcessInput(decoder), JXL_DEC_BASIC_INFO);
    check(JxlDecoderGetBasicInfo(decoder, &info), JXL_DEC_SUCCESS);
    checkPictureSize(info.xsize, info.ysize);
    check(JxlDecoderProcessInput(decoder), JXL_DEC_COLOR_ENCODING);

    Warnings warnings;
    RasterLayout layout{.size = {int(info.xsize), int(info.ysize)},
                        .model = modelWith(int(info.num_color_channels)),
                        .bands = int(info.num_color_channels) + (info.alpha_bits > 0 ? 1 : 0),
                        .premultiplied = info.alpha_premultiplied != 0,
                        .orientation = int(info.orientation)};
    const SharedProfile original =
        profileOfJxl(decoder, JXL_COLOR_PROFILE_TARGET_ORIGINAL, layout.model, warnings);
    const bool converted = iccOfJxl(decoder, JXL_COLOR_PROFILE_TARGET_DATA) !=
                           iccOfJxl(decoder, JXL_COLOR_PROFILE_TARGET_ORIGINAL);
    layout.profile =
        converted ? profileOfJxl(decoder, JXL_COLOR_PROFILE_TARGET_DATA, layout.model, warnings) : original;
    const bool integers = info.exponent_bits_per_sample == 0;
    layout.sample = converted || !integers     ? Sample::Float
                    : info.bits_per_sample > 8 ? Sample::Word
                                               : Sample::Byte;
    if (converted && integers) layout.bits = int(info.bits_per_sample);
    PictureBuilder builder(layout);

    const std::size_t size = layout.size.area() * layout.bands * layout.sampleBytes();
    const PixelMemory samples = allocatePixels(size / sizeof(float) + 1);
    requireMemory(layout.size.area() * kWorkingBytesPerPixel);
    const JxlPixelFormat format = jxlFormat(layout.bands, layout.sampleBytes());
    check(JxlDecoderProcessInput(decoder), JXL_DEC_NEED_IMAGE_OUT_BUFFER);
    check(JxlDecoderSetImageOutBuffer(decoder, &format, samples.get(), size), JXL_DEC_SUCCESS);
    check(JxlDecoderProcessInput(decoder), JXL_DEC_FULL_IMAGE);
    builder.addAll(samples.get(), stop);
    Picture picture = std::move(builder).finish(metadataOfJxl(bytes), std::move(warnings));
    if (converted && original) convertToOriginalSpace(picture, original);
    return picture;
}

}  // namespace edgewise
