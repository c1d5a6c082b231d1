#include "core/io/codecs/heif_colour.h"

#include <libheif/heif.h>

#include <optional>

#include "core/base/parallel.h"
#include "core/image/encoding.h"

namespace edgewise {
namespace {

constexpr double kWhiteNits = 203;  // Diffuse white in HDR video (ITU-R BT.2408) becomes 1.

std::optional<heif_color_profile_nclx> readNclx(std::string_view bytes) {
    const std::unique_ptr<heif_context, decltype(&heif_context_free)> context(heif_context_alloc(),
                                                                              heif_context_free);
    heif_image_handle* primary = nullptr;
    if (heif_context_read_from_memory_without_copy(context.get(), bytes.data(), bytes.size(), nullptr).code !=
            heif_error_Ok ||
        heif_context_get_primary_image_handle(context.get(), &primary).code != heif_error_Ok) {
        return std::nullopt;
    }
    heif_color_profile_nclx* nclx = nullptr;
    std::optional<heif_color_profile_nclx> result;
    if (heif_image_handle_get_nclx_color_profile(primary, &nclx).code == heif_error_Ok) result = *nclx;
    heif_nclx_color_profile_free(nclx);
    heif_image_handle_release(primary);
    return result;
}

/// SMPTE ST 2084.
double lightFromPq(double signal) {
    const double v = std::pow(signal, 32 / 2523.);
    return 10000 / kWhiteNits *
           std::pow(std::max(v - 107 / 128., 0.) / (2413 / 128. - 2392 / 128. * v), 8192 / 1305.);
}

/// ITU-R BT.2100 on a display of 1000 nits, with the system gamma applied to each channel.
double lightFromHlg(double signal) {
    const double scene = signal <= 0.5 ? signal * signal / 3
                                       : (std::exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12;
    return 1000 / kWhiteNits * std::pow(scene, 1.2);
}

}  // namespace

void applyHeifColour(std::string_view bytes, Picture& picture) {
    const auto nclx = readNclx(bytes);
    if (!nclx) return;

    switch (nclx->color_primaries) {
        case heif_color_primaries_ITU_R_BT_709_5:
        case heif_color_primaries_unspecified: break;
        case heif_color_primaries_SMPTE_EG_432_1: picture.profile = Profile::find("p3"); break;
        case heif_color_primaries_ITU_R_BT_2020_2_and_2100_0:
            picture.profile = Profile::find("rec2020");
            break;
        default:
            picture.warnings.emplace_back(
                "names unusual primary colours, read as sRGB; its colours may be off");
    }
    picture.primaries = picture.profile->primaries;
    picture.spaceName = picture.profile->name;

    ToneCurve curve;
    switch (nclx->transfer_characteristics) {
        case heif_transfer_characteristic_ITU_R_BT_2100_0_PQ: curve = ToneCurve::sampled(lightFromPq); break;
        case heif_transfer_characteristic_ITU_R_BT_2100_0_HLG:
            curve = ToneCurve::sampled(lightFromHlg);
            break;
        case heif_transfer_characteristic_linear: curve = ToneCurve::linear(); break;
        default: return;  // The video curves are shown as sRGB by viewers too.
    }
    Image colour = picture.colour->copy();
    parallelRows(0, colour.height(), [&](int y) {
        for (const auto row : rgbRows(colour, y)) curve.toWorking(row);
    });
    picture.colour = share(std::move(colour));
    picture.profile = Profile::srgb();
    picture.highDynamicRange = !curve.isLinear();
    picture.spaceName += picture.highDynamicRange ? ", HDR" : ", linear";
}

}  // namespace edgewise
