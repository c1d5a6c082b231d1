// Encodes JPEG XL files with libjxl. A quality of 100 is lossless.

#include <jxl/encode_cxx.h>

#include "core/base/parallel.h"
#include "core/io/byte_order.h"
#include "core/io/codecs/codecs.h"
#include "core/io/codecs/jxl_support.h"

namespace edgewise {
namespace {

/// libjxl's effort setting: higher is slower, and compresses better.
constexpr int kJxlEffort = 5;

/// Converts a quality from 1 to 100 to libjxl's distance, which is in just noticeable differences. The result
/// looks about as good as a JPEG file of the same quality.
float distanceFor(int quality) {
    const auto below = float(100 - quality);
    return 0.1F + 0.09F * below + (quality < 30 ? 0.02F * (below - 70) * (below - 70) : 0);
}

/// Describes the profile in JPEG XL's own colour fields, if they can express it. Many readers clip a lossy
/// file to sRGB if it has an ICC profile, but none does if it has these fields.
std::optional<JxlColorEncoding> codedColour(const Profile& profile) {
    const TransferCurve& curve = profile.curves[0];
    const auto differs = [&](const TransferCurve& other) {
        return other.gamma() != curve.gamma() || other.isSrgb() != curve.isSrgb();
    };
    if (profile.usesTables || std::ranges::any_of(profile.curves, differs) ||
        !(curve.isSrgb() || curve.gamma() >= 1))
        return std::nullopt;
    JxlColorEncoding coded{};
    JxlColorEncodingSetToSRGB(&coded, JXL_FALSE);
    coded.transfer_function = curve.isSrgb()     ? JXL_TRANSFER_FUNCTION_SRGB
                              : curve.isLinear() ? JXL_TRANSFER_FUNCTION_LINEAR
                                                 : JXL_TRANSFER_FUNCTION_GAMMA;
    if (coded.transfer_function == JXL_TRANSFER_FUNCTION_GAMMA) coded.gamma = 1 / curve.gamma();
    coded.primaries = profile.primaries.matches(Primaries::srgb())        ? JXL_PRIMARIES_SRGB
                      : profile.primaries.matches(Primaries::displayP3()) ? JXL_PRIMARIES_P3
                      : profile.primaries.matches(Primaries::rec2020())   ? JXL_PRIMARIES_2100
                                                                          : JXL_PRIMARIES_CUSTOM;
    const Chromaticities xy = profile.primaries.chromaticities();
    std::ranges::copy(xy[0], coded.primaries_red_xy);
    std::ranges::copy(xy[1], coded.primaries_green_xy);
    std::ranges::copy(xy[2], coded.primaries_blue_xy);
    return coded;
}

JxlBasicInfo basicInfoOf(const EncodeJob& job, bool lossless) {
    JxlBasicInfo info{};
    JxlEncoderInitBasicInfo(&info);
    info.xsize = job.settings.size.width;
    info.ysize = job.settings.size.height;
    info.bits_per_sample = job.settings.depth;
    info.exponent_bits_per_sample = job.settings.depth == 32 ? 8 : 0;
    info.uses_original_profile = lossless ? JXL_TRUE : JXL_FALSE;
    if (job.samples.bands() == 4) {
        info.num_extra_channels = 1;
        info.alpha_bits = info.bits_per_sample;
        info.alpha_exponent_bits = info.exponent_bits_per_sample;
    }
    return info;
}

}  // namespace

Bytes encodeJxl(const EncodeJob& job) {
    const JxlStderrFilter stderrFilter;
    const JxlEncoderPtr owner = JxlEncoderMake(nullptr);
    JxlEncoder* encoder = owner.get();
    if (!encoder) throw std::bad_alloc();
    const auto check = [&](JxlEncoderStatus status) {
        throwIfStopped(job.stop);
        if (status != JXL_ENC_ERROR) return;
        if (JxlEncoderGetError(encoder) == JXL_ENC_ERR_OOM) throw std::bad_alloc();
        throw Error("cannot be encoded as JPEG XL");
    };
    const WriterSettings& settings = job.settings;
    const bool lossless = settings.quality == 100;
    check(JxlEncoderSetParallelRunner(encoder, jxlParallelRunner, nullptr));
    check(JxlEncoderUseBoxes(encoder));
    const JxlBasicInfo info = basicInfoOf(job, lossless);
    check(JxlEncoderSetBasicInfo(encoder, &info));
    const std::optional<JxlColorEncoding> coded = lossless ? std::nullopt : codedColour(*settings.profile);
    if (!coded || JxlEncoderSetColorEncoding(encoder, &*coded) != JXL_ENC_SUCCESS)
        check(JxlEncoderSetICCProfile(encoder, unsignedData(job.icc()), job.icc().size()));

    const auto addBox = [&](const char* type, std::string_view content) {
        check(JxlEncoderAddBox(encoder, type, unsignedData(content), content.size(), JXL_FALSE));
    };
    if (!settings.metadata.exif.empty()) addBox("Exif", Bytes(4, '\0') + settings.metadata.exif);
    if (!settings.metadata.xmp.empty()) addBox("xml ", settings.metadata.xmp);

    JxlEncoderFrameSettings* frame = JxlEncoderFrameSettingsCreate(encoder, nullptr);
    check(JxlEncoderFrameSettingsSetOption(frame, JXL_ENC_FRAME_SETTING_EFFORT, kJxlEffort));
    check(lossless ? JxlEncoderSetFrameLossless(frame, JXL_TRUE)
                   : JxlEncoderSetFrameDistance(frame, distanceFor(settings.quality)));
    const JxlPixelFormat format = jxlFormat(job.samples.bands(), settings.depth / 8);
    check(JxlEncoderAddImageFrame(frame, &format, job.samples.all(),
                                  settings.size.area() * job.samples.bands() * settings.depth / 8));
    JxlEncoderCloseInput(encoder);

    Bytes file;
    for (JxlEncoderStatus status = JXL_ENC_NEED_MORE_OUTPUT; status == JXL_ENC_NEED_MORE_OUTPUT;) {
        std::size_t available = file.size() + 65'536;
        file.resize(file.size() + available);
        auto* next = reinterpret_cast<std::uint8_t*>(file.data()) + file.size() - available;
        check(status = JxlEncoderProcessOutput(encoder, &next, &available));
        file.resize(file.size() - available);
    }
    return file;
}

}  // namespace edgewise
