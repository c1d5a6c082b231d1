#include "core/io/stated_colour.h"

#include <map>

#include "core/io/codecs/codecs.h"

namespace edgewise {
namespace {

using Model = Profile::Model;

/// Codes of transfer characteristics in ITU-T H.273. `kCinema` is SMPTE ST 428-1.
constexpr int kGamma22 = 4, kGamma28 = 5, kLinear = 8, kPq = 16, kCinema = 17, kHlg = 18;

/// Decodes the perceptual quantiser (SMPTE ST 2084) to linear light, with diffuse white at 1.
double lightFromPq(double signal) {
    const double v = std::pow(signal, 32 / 2523.);
    return 10000 / kWhiteNits *
           std::pow(std::max(v - 107 / 128., 0.) / (2413 / 128. - 2392 / 128. * v), 8192 / 1305.);
}

/// Decodes hybrid log-gamma (ITU-R BT.2100) to linear scene light, from 0 to 1.
double lightFromHlg(double signal) {
    return signal <= 0.5 ? signal * signal / 3
                         : (std::exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12;
}

/// The exponent of a transfer code that is a pure power law. Nothing means the sRGB curve, which is also how
/// viewers show the curves of video.
std::optional<double> gammaOf(int transfer) {
    const std::map<int, double> gammas{{kGamma22, 2.2}, {kGamma28, 2.8}, {kLinear, 1}, {kCinema, 2.6}};
    return gammas.contains(transfer) ? std::optional(gammas.at(transfer)) : std::nullopt;
}

/// The primaries that an H.273 code stands for, or nothing if the code is not supported.
std::optional<Primaries> primariesOf(int code) {
    constexpr std::array kD65{0.3127, 0.3290}, kC{0.310, 0.316};
    switch (code) {
        case 1:
        case 2: return Primaries::srgb();  // 2 is "unspecified".
        case 4: return Primaries::from({{{0.67, 0.33}, {0.21, 0.71}, {0.14, 0.08}, kC}});
        case 5: return Primaries::from({{{0.64, 0.33}, {0.29, 0.60}, {0.15, 0.06}, kD65}});
        case 6:
        case 7: return Primaries::from({{{0.63, 0.34}, {0.31, 0.595}, {0.155, 0.07}, kD65}});
        case 8: return Primaries::from({{{0.681, 0.319}, {0.243, 0.692}, {0.145, 0.049}, kC}});
        case 9: return Primaries::rec2020();
        case 11: return Primaries::from({{{0.68, 0.32}, {0.265, 0.69}, {0.15, 0.06}, {0.314, 0.351}}});
        case 12: return Primaries::displayP3();
        case 22: return Primaries::from({{{0.63, 0.34}, {0.295, 0.605}, {0.155, 0.077}, kD65}});
        default: return std::nullopt;
    }
}

}  // namespace

SharedProfile embeddedProfile(Bytes icc, Model model, Warnings& warnings) {
    if (!icc.empty()) {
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
    return model == Model::Cmyk ? Profile::parse(genericCmykProfile()) : nullptr;
}

bool ColourCodes::isHighDynamicRange() const {
    return transfer == kPq || transfer == kHlg;
}

SharedProfile codedProfile(ColourCodes codes, Warnings& warnings) {
    const std::optional<Primaries> primaries = primariesOf(codes.primaries);
    if (!primaries)
        warnings.emplace_back("names unusual primary colours, read as sRGB; its colours may be off");
    return codedProfile(primaries.value_or(Primaries::srgb()), codes, warnings);
}

SharedProfile codedProfile(const Primaries& primaries, ColourCodes codes, Warnings& warnings) {
    if (codes.transfer == 9 || codes.transfer == 10 || codes.transfer > kHlg)
        warnings.emplace_back("names an unusual tone curve, read as sRGB; its tones may be off");
    SharedProfile plain = Profile::of(primaries, gammaOf(codes.transfer));
    if (codes.fullRange && !codes.isHighDynamicRange()) return plain;

    Profile profile = *plain;
    profile.icc.clear();
    if (codes.isHighDynamicRange()) {
        profile.name = nameOf(primaries) + ", HDR";
        profile.light = codes.transfer == kPq ? Profile::Light::Pq : Profile::Light::Hlg;
    }
    profile.curves.fill(TransferCurve::sampled([&](double stored) {
        const double signal = codes.fullRange ? stored : std::clamp((255 * stored - 16) / 219, 0., 1.);
        if (codes.isHighDynamicRange())
            return codes.transfer == kPq ? lightFromPq(signal) : lightFromHlg(signal);
        return plain->curves[0].lightAt(signal);
    }));
    return std::make_shared<const Profile>(std::move(profile));
}

}  // namespace edgewise
