#include "core/io/profile.h"

#include <lcms2.h>

#include "core/base/text.h"
#include "core/image/encoding.h"

namespace edgewise {
namespace {

using IccHandle = std::unique_ptr<void, decltype(&cmsCloseProfile)>;

IccHandle openIcc(const Bytes& icc) {
    IccHandle handle(cmsOpenProfileFromMem(icc.data(), cmsUInt32Number(icc.size())), cmsCloseProfile);
    if (!handle) throw Error("is not a valid ICC profile");
    return handle;
}

TransferCurve readCurve(cmsHPROFILE handle, cmsTagSignature tag) {
    const auto* curve = static_cast<const cmsToneCurve*>(cmsReadTag(handle, tag));
    if (!curve) throw Error("is an ICC profile without tone curves");
    if (cmsGetToneCurveParametricType(curve) != 0) {
        return TransferCurve::sampled(
            [&](double value) { return cmsEvalToneCurveFloat(curve, float(value)); });
    }
    // Little CMS would round a table's output to 16 bits, which merges the darkest values.
    const cmsUInt16Number* table = cmsGetToneCurveEstimatedTable(curve);
    const int last = int(cmsGetToneCurveEstimatedTableEntries(curve)) - 1;
    if (last < 1) throw Error("is an ICC profile with an empty tone curve");
    return TransferCurve::sampled([&](double value) {
        const int i = std::min(int(value * last), last - 1);
        return std::lerp(double(table[i]), double(table[i + 1]), value * last - i) / 65535;
    });
}

Primaries readPrimaries(cmsHPROFILE handle) {
    Primaries primaries{};
    int c = 0;
    for (const auto tag : {cmsSigRedColorantTag, cmsSigGreenColorantTag, cmsSigBlueColorantTag}) {
        const auto* xyz = static_cast<const cmsCIEXYZ*>(cmsReadTag(handle, tag));
        if (!xyz) throw Error("is an ICC profile without primary colours");
        primaries.toXyz[0][c] = float(xyz->X);
        primaries.toXyz[1][c] = float(xyz->Y);
        primaries.toXyz[2][c++] = float(xyz->Z);
    }
    Primaries::from(primaries.chromaticities());  // Throws if they are degenerate.
    return primaries;
}

/// Makes an ICC matrix profile. It has the sRGB curve unless a gamma is given, and is grey if no primaries
/// are.
SharedProfile buildProfile(const std::string& name, const std::optional<Primaries>& primaries,
                           std::optional<double> gamma = {}) {
    constexpr std::array kSrgbCurve{2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};
    const std::unique_ptr<cmsToneCurve, decltype(&cmsFreeToneCurve)> curve(
        gamma ? cmsBuildGamma(nullptr, *gamma) : cmsBuildParametricToneCurve(nullptr, 4, kSrgbCurve.data()),
        cmsFreeToneCurve);
    const std::array curves{curve.get(), curve.get(), curve.get()};
    const Chromaticities xy = primaries.value_or(Primaries::srgb()).chromaticities();
    const cmsCIExyY white{xy[3][0], xy[3][1], 1};
    const cmsCIExyYTRIPLE corners{{xy[0][0], xy[0][1], 1}, {xy[1][0], xy[1][1], 1}, {xy[2][0], xy[2][1], 1}};
    const IccHandle handle(primaries ? cmsCreateRGBProfile(&white, &corners, curves.data())
                                     : cmsCreateGrayProfile(cmsD50_xyY(), curve.get()),
                           cmsCloseProfile);
    const std::unique_ptr<cmsMLU, decltype(&cmsMLUfree)> text(cmsMLUalloc(nullptr, 1), cmsMLUfree);
    if (!handle || !text) throw Error("cannot make the colour profile " + name);
    cmsMLUsetASCII(text.get(), "en", "US", name.c_str());
    cmsWriteTag(handle.get(), cmsSigProfileDescriptionTag, text.get());

    cmsUInt32Number size = 0;
    cmsSaveProfileToMem(handle.get(), nullptr, &size);
    Bytes icc(size, '\0');
    cmsSaveProfileToMem(handle.get(), icc.data(), &size);
    // The header's date would make two exports of the same picture differ.
    icc.replace(24, 12, std::string_view("\x07\xea\0\1\0\1\0\0\0\0\0\0", 12));
    return Profile::parse(std::move(icc));
}

std::string gammaSuffix(double gamma) {
    return ", gamma " + formatNumber(std::round(gamma * 100) / 100);
}

/// Applies the HLG opto-optical transfer function of ITU-R BT.2100 for a display of 1000 nits, which turns
/// scene light into display light. The rows are in the working encoding before and after.
void applyHlgOotf(const RgbRows& rows, Rgb luminance) {
    constexpr float kPeak = 1000 / float(kWhiteNits), kSystemGamma = 1.2F;
    for (const auto row : rows) toLinear(row);
    for (std::size_t x = 0; x < rows[0].size(); ++x) {
        const float scene = luminance[0] * rows[0][x] + luminance[1] * rows[1][x] + luminance[2] * rows[2][x];
        const float gain = kPeak * std::pow(std::max(scene, 0.F), kSystemGamma - 1);
        for (const auto row : rows) row[x] *= gain;
    }
    for (const auto row : rows) toEncoded(row);
}

/// Makes a 16-bit Little CMS transform to an RGB profile: relative colorimetric, with black point
/// compensation.
std::shared_ptr<void> linkProfiles(const Profile& from, const Profile& to) {
    const cmsUInt32Number layout = from.model == Profile::Model::Cmyk   ? TYPE_CMYK_16
                                   : from.model == Profile::Model::Grey ? TYPE_GRAY_16
                                                                        : TYPE_RGB_16;
    void* transform = cmsCreateTransform(
        openIcc(from.icc).get(), layout, openIcc(to.icc).get(), TYPE_RGB_16, INTENT_RELATIVE_COLORIMETRIC,
        cmsFLAGS_BLACKPOINTCOMPENSATION | cmsFLAGS_NOCACHE | cmsFLAGS_HIGHRESPRECALC);
    if (!transform) throw Error("cannot convert colours from " + from.name + " to " + to.name);
    return {transform, cmsDeleteTransform};
}

}  // namespace

SharedProfile Profile::parse(Bytes icc) {
    const IccHandle handle = openIcc(icc);
    Profile profile{.icc = std::move(icc)};
    std::array<char, 128> name{};
    cmsGetProfileInfoASCII(handle.get(), cmsInfoDescription, "en", "US", name.data(), name.size() - 1);
    profile.name = name[0] != 0 ? name.data() : "unnamed profile";

    switch (cmsGetColorSpace(handle.get())) {
        case cmsSigGrayData: profile.model = Model::Grey; break;
        case cmsSigRgbData: profile.model = Model::Colour; break;
        case cmsSigCmykData: profile.model = Model::Cmyk; break;
        default: throw Error("is not a grey, RGB or CMYK profile");
    }
    profile.usesTables = cmsIsMatrixShaper(handle.get()) == 0 ||
                         cmsIsTag(handle.get(), cmsSigAToB0Tag) != 0 ||
                         cmsGetPCS(handle.get()) == cmsSigLabData;
    if (profile.usesTables) {
        if (profile.model != Model::Grey) profile.primaries = Primaries::rec2020();
    } else if (profile.model == Model::Grey) {
        profile.curves.fill(readCurve(handle.get(), cmsSigGrayTRCTag));
    } else {
        profile.primaries = readPrimaries(handle.get());
        profile.curves = {readCurve(handle.get(), cmsSigRedTRCTag),
                          readCurve(handle.get(), cmsSigGreenTRCTag),
                          readCurve(handle.get(), cmsSigBlueTRCTag)};
    }
    return std::make_shared<const Profile>(std::move(profile));
}

SharedProfile Profile::srgb() {
    static const SharedProfile profile = buildProfile("sRGB", Primaries::srgb());
    return profile;
}

std::string nameOf(const Primaries& primaries) {
    for (const auto& [name, known] : {std::pair{"sRGB", Primaries::srgb()},
                                      {"Display P3", Primaries::displayP3()},
                                      {"Adobe RGB", Primaries::adobeRgb()},
                                      {"Rec. 2020", Primaries::rec2020()},
                                      {"ProPhoto RGB", Primaries::proPhoto()}}) {
        if (primaries.matches(known)) return name;
    }
    return "RGB";
}

SharedProfile Profile::of(const Primaries& primaries, std::optional<double> gamma) {
    if (!gamma)
        return primaries.matches(Primaries::srgb()) ? srgb() : buildProfile(nameOf(primaries), primaries);
    return *gamma == 1 ? linear(primaries)
                       : buildProfile(nameOf(primaries) + gammaSuffix(*gamma), primaries, gamma);
}

SharedProfile Profile::grey(double gamma) {
    return buildProfile("Grey" + gammaSuffix(gamma), std::nullopt, gamma);
}

SharedProfile Profile::linear(const Primaries& primaries) {
    return buildProfile(primaries.matches(Primaries::srgb()) ? "Linear Rec. 709" : "Linear RGB", primaries,
                        1);
}

SharedProfile Profile::find(const std::string& nameOrFile) {
    if (nameOrFile == "srgb") return srgb();
    if (nameOrFile == "p3") return buildProfile("Display P3", Primaries::displayP3());
    if (nameOrFile == "adobe")
        return buildProfile("Compatible with Adobe RGB (1998)", Primaries::adobeRgb(), 563. / 256);
    if (nameOrFile == "prophoto") return buildProfile("ProPhoto RGB", Primaries::proPhoto(), 1.8);
    if (nameOrFile == "rec2020") return buildProfile("Rec. 2020 primaries, sRGB curve", Primaries::rec2020());
    return namingFile(nameOrFile, [&] {
        SharedProfile profile = parse(readFile(nameOrFile));
        if (profile->model != Model::Colour) throw Error("is not an RGB profile");
        return profile;
    });
}

ColourTransform ColourTransform::reading(SharedProfile from) {
    ColourTransform transform(std::move(from), true);
    const Profile& profile = *transform.profile_;
    if (profile.usesTables)
        transform.tables_ = linkProfiles(profile, *buildProfile("working", profile.primaries));
    return transform;
}

ColourTransform ColourTransform::writing(const Primaries& from, SharedProfile to) {
    ColourTransform transform(std::move(to), false);
    const Profile& profile = *transform.profile_;
    if (profile.usesTables) {
        transform.tables_ = linkProfiles(*buildProfile("working", from), profile);
    } else if (!from.matches(profile.primaries)) {
        transform.convertsPrimaries_ = true;
        transform.matrix_ = from.conversionTo(profile.primaries);
    }
    return transform;
}

bool ColourTransform::isIdentity() const {
    return !reading_ && !tables_ && !convertsPrimaries_ &&
           std::ranges::all_of(profile_->curves, &TransferCurve::isSrgb);
}

void ColourTransform::apply(const RgbRows& rows, std::span<const float> black) const {
    if (tables_) return applyTables(rows, black);
    if (reading_ && profile_->model == Profile::Model::Grey) {
        profile_->curves[0].toWorking(rows[0]);
        for (int c = 1; c < 3; ++c) std::ranges::copy(rows[0], rows[c].begin());
    } else if (reading_) {
        for (int c = 0; c < 3; ++c) profile_->curves[c].toWorking(rows[c]);
        if (profile_->light == Profile::Light::Hlg) applyHlgOotf(rows, profile_->primaries.luminance());
    } else {
        if (convertsPrimaries_) multiplyLight(matrix_, rows);
        for (int c = 0; c < 3; ++c) profile_->curves[c].fromWorking(rows[c]);
    }
}

void ColourTransform::applyTables(const RgbRows& rows, std::span<const float> black) const {
    const std::size_t count = rows[0].size();
    const std::size_t inputChannels = T_CHANNELS(cmsGetTransformInputFormat(tables_.get()));
    std::vector<std::uint16_t> in(count * inputChannels);
    std::vector<std::uint16_t> out(count * 3);
    for (std::size_t c = 0; c < inputChannels; ++c) {
        const std::span<const float> row = c < 3 ? rows[c] : black;
        for (std::size_t x = 0; x < count; ++x) {
            in[x * inputChannels + c] = std::uint16_t(std::lrint(std::clamp(row[x], 0.F, 1.F) * 65535));
        }
    }
    cmsDoTransform(tables_.get(), in.data(), out.data(), cmsUInt32Number(count));
    const bool grey = profile_->model == Profile::Model::Grey;
    for (std::size_t c = 0; c < 3; ++c) {
        for (std::size_t x = 0; x < count; ++x) rows[c][x] = float(out[x * 3 + (grey ? 1 : c)]) / 65535;
    }
}

}  // namespace edgewise
