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

/// Before libjxl 0.9, the questions about colour took one more argument.
template <class Question, class... Rest>
bool askColour(Question question, const JxlDecoder* decoder, Rest... rest) {
#if JPEGXL_NUMERIC_VERSION < JPEGXL_COMPUTE_NUMERIC_VERSION(0, 9, 0)
    return question(decoder, nullptr, rest...) == JXL_DEC_SUCCESS;
#else
    return question(decoder, rest...) == JXL_DEC_SUCCESS;
#endif
}

Bytes iccOfJxl(const JxlDecoder* decoder, JxlColorProfileTarget target) {
    std::size_t size = 0;
    askColour(JxlDecoderGetICCProfileSize, decoder, target, &size);
    Bytes icc(size, '\0');
    const bool read = size > 0 && askColour(JxlDecoderGetColorAsICCProfile, decoder, target,
                                            reinterpret_cast<std::uint8_t*>(icc.data()), size);
    return read ? icc : Bytes();
}

SharedProfile profileOfJxl(const JxlDecoder* decoder, JxlColorProfileTarget target, Profile::Model model,
                           Warnings& warnings) {
    JxlColorEncoding coded{};
    if (!askColour(JxlDecoderGetColorAsEncodedProfile, decoder, target, &coded) ||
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
    // libjxl applies the curve of video to the letter, and its profile undoes that.
    if (coded.transfer_function == JXL_TRANSFER_FUNCTION_709)
        return embeddedProfile(iccOfJxl(decoder, target), model, warnings);
    return codedProfile(primaries, {.transfer = int(coded.transfer_function)}, warnings);
}

/// A lossy file with an ICC profile comes out as linear sRGB, with wider colours below 0 and above 1.
void returnToOwnSpace(Picture& picture, const SharedProfile& own) {
    Image colour = picture.colour.whole()->copy();
    convertPrimaries(colour, picture.primaries, own->primaries);
    if (picture.depth < 32) {
        colour = computeImage(colour, 3, [&](int c, int x, int y) { return within(colour(c, x, y), 0, 1); });
        picture.profile = own->usesTables ? Profile::srgb() : own;
    }
    picture.colour = share(std::move(colour));
    picture.primaries = own->primaries;
    picture.spaceName = own->name;
}

}  // namespace

Metadata metadataOfJxl(std::string_view bytes) {
    constexpr std::size_t kLargestBox = std::size_t(64) << 20;
    const JxlDecoderPtr owner = openJxl(bytes, JXL_DEC_BOX);
    JxlDecoder* decoder = owner.get();
    JxlDecoderSetDecompressBoxes(decoder, JXL_TRUE);
    Metadata metadata;
    Bytes* filling = nullptr;
    while (true) {
        const JxlDecoderStatus status = JxlDecoderProcessInput(decoder);
        if (filling) filling->resize(filling->size() - JxlDecoderReleaseBoxBuffer(decoder));
        if (std::array<char, 4> type{}; status == JXL_DEC_BOX) {
            JxlDecoderGetBoxType(decoder, type.data(), JXL_TRUE);
            const std::string_view name(type.data(), type.size());
            filling = name == "Exif" ? &metadata.exif : name == "xml " ? &metadata.xmp : nullptr;
            if (!filling) continue;
            filling->clear();
        } else if (status != JXL_DEC_BOX_NEED_MORE_OUTPUT || !filling || filling->size() > kLargestBox) {
            break;
        }
        const std::size_t filled = filling->size();
        filling->resize(2 * filled + 65'536);
        JxlDecoderSetBoxBuffer(decoder, reinterpret_cast<std::uint8_t*>(filling->data()) + filled,
                               filling->size() - filled);
    }
    // It starts with the offset of its TIFF header.
    metadata.exif = slice(metadata.exif, 4 + bigEndianAt(metadata.exif, 0, 4));
    return metadata;
}

Picture decodeJxl(std::string_view bytes, const std::stop_token& stop) {
    constexpr int kWorkingBytes = 48;  // For each pixel, at most.
    const QuietJxl quiet;
    const JxlDecoderPtr owner =
        openJxl(bytes, JXL_DEC_BASIC_INFO | JXL_DEC_COLOR_ENCODING | JXL_DEC_FULL_IMAGE);
    JxlDecoder* decoder = owner.get();
    JxlDecoderSetParallelRunner(decoder, runForJxl, nullptr);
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
    const SharedProfile own =
        profileOfJxl(decoder, JXL_COLOR_PROFILE_TARGET_ORIGINAL, layout.model, warnings);
    const bool converted = iccOfJxl(decoder, JXL_COLOR_PROFILE_TARGET_DATA) !=
                           iccOfJxl(decoder, JXL_COLOR_PROFILE_TARGET_ORIGINAL);
    layout.profile =
        converted ? profileOfJxl(decoder, JXL_COLOR_PROFILE_TARGET_DATA, layout.model, warnings) : own;
    const bool integers = info.exponent_bits_per_sample == 0;
    layout.sample = converted || !integers     ? Sample::Float
                    : info.bits_per_sample > 8 ? Sample::Word
                                               : Sample::Byte;
    if (converted && integers) layout.bits = int(info.bits_per_sample);
    PictureBuilder builder(layout);

    const std::size_t size = layout.size.area() * layout.bands * layout.sampleBytes();
    const PixelMemory samples = allocatePixels(size / sizeof(float) + 1);
    requireMemory(layout.size.area() * kWorkingBytes);
    const JxlPixelFormat format = jxlFormat(layout.bands, layout.sampleBytes());
    check(JxlDecoderProcessInput(decoder), JXL_DEC_NEED_IMAGE_OUT_BUFFER);
    check(JxlDecoderSetImageOutBuffer(decoder, &format, samples.get(), size), JXL_DEC_SUCCESS);
    check(JxlDecoderProcessInput(decoder), JXL_DEC_FULL_IMAGE);
    builder.addAll(samples.get(), stop);
    Picture picture = std::move(builder).finish(metadataOfJxl(bytes), std::move(warnings));
    if (converted && own) returnToOwnSpace(picture, own);
    return picture;
}

}  // namespace edgewise
