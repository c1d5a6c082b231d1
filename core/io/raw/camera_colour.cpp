#include "core/io/raw/camera_colour.h"

#include <cstring>

#include "core/io/raw/white_balance.h"

namespace edgewise {
namespace {

/// Converts linear sRGB to XYZ under D65, with no chromatic adaptation.
constexpr Matrix3 kXyzFromSrgb{{{0.412453F, 0.357580F, 0.180423F},
                                {0.212671F, 0.715160F, 0.072169F},
                                {0.019334F, 0.119193F, 0.950227F}}};

/// Converts XYZ to the RGB of a typical sensor, for cameras whose matrix is unknown. Today's sensors differ
/// little, and this is near the middle of the makers' matrices.
constexpr Matrix3 kTypicalFromXyz{{{0.74F, -0.22F, -0.08F}, {-0.50F, 1.28F, 0.24F}, {-0.09F, 0.17F, 0.65F}}};

Matrix3 matrixOf(const auto& rows) {
    return {{{rows[0][0], rows[0][1], rows[0][2]},
             {rows[1][0], rows[1][1], rows[1][2]},
             {rows[2][0], rows[2][1], rows[2][2]}}};
}

/// Whether the matrix is far enough from singular, and of a plausible scale.
bool isUsable(const Matrix3& matrix) {
    const float volume = std::abs(determinant(matrix));
    return volume > 1e-4F && volume < 1e4F;
}

/// From a camera's XYZ-to-sensor matrix, makes the one that converts its daylight-balanced RGB to linear
/// sRGB.
Matrix3 toSrgbOf(const Matrix3& fromXyz) {
    const Matrix3 fromSrgb = multiply(fromXyz, kXyzFromSrgb);
    return multiply(inverse(fromSrgb), diagonal(multiply(fromSrgb, Rgb{1, 1, 1})));
}

/// Whether LibRaw has given this camera another model's matrix. It looks a camera up by the start of its
/// name, so a new model can match its predecessor. That is assumed if the name less its last character gives
/// the same matrix, and the camera is not in LibRaw's list.
bool hasOtherModelsMatrix(const libraw_data_t& raw) {
    const std::string model = raw.idata.normalized_model;
    if (raw.idata.dng_version != 0 || model.empty()) return false;
    struct Probe : LibRaw {
        using LibRaw::adobe_coeff;
    };
    const auto probe = std::make_unique<Probe>();
    probe->imgdata.idata.colors = 3;
    probe->adobe_coeff(raw.idata.maker_index, model.substr(0, model.size() - 1).c_str(), 1);
    if (matrixOf(probe->imgdata.color.cam_xyz) != matrixOf(raw.color.cam_xyz)) return false;
    return std::none_of(LibRaw::cameraList(), LibRaw::cameraList() + LibRaw::cameraCount(),
                        [&](const char* known) {
                            return strcasestr(known, model.c_str()) || strcasestr(known, raw.idata.model);
                        });
}

/// The temperature in kelvin of a light that EXIF's LightSource names, or 0.
double temperatureOfLight(int code) {
    constexpr std::array<int, 25> kTemperatures{0,    5500, 4150, 2850, 5500, 0,    0,    0,    0,
                                                5500, 6500, 7500, 6400, 5050, 4150, 3525, 2925, 2850,
                                                4874, 6774, 5500, 6500, 7500, 5000, 3200};
    return code < std::ssize(kTemperatures) ? kTemperatures[code] : 0;
}

/// A DNG's first or second ColorMatrix, with its CameraCalibration and the AnalogBalance.
std::optional<SensorCalibration> calibrationOf(const libraw_colordata_t& colour, int index) {
    const libraw_dng_color_t& stated = colour.dng_color[index];
    const float* gains = colour.dng_levels.analogbalance;
    Matrix3 fromXyz = matrixOf(stated.colormatrix);
    for (const Matrix3& after : {matrixOf(stated.calibration), diagonal({gains[0], gains[1], gains[2]})}) {
        if (isUsable(after)) fromXyz = multiply(after, fromXyz);
    }
    const double temperature = temperatureOfLight(stated.illuminant);
    if (temperature == 0 || !isUsable(fromXyz)) return std::nullopt;
    return SensorCalibration{temperature, fromXyz};
}

}  // namespace

void calibrate(RawData& data, libraw_data_t& raw, const TiffTags& dng) {
    const float* gains = raw.other.analogbalance;
    if (raw.idata.dng_version == 0 && std::min({gains[0], gains[1], gains[2]}) > 0) {
        const Matrix3 balanced =
            multiply(diagonal({gains[0] / gains[1], 1, gains[2] / gains[1]}), data.fromXyz);
        if (isUsable(balanced)) data.fromXyz = balanced;
    }
    if (raw.idata.dng_version == 0) return;

    auto warm = calibrationOf(raw.color, 0), cool = calibrationOf(raw.color, 1);
    if (warm && cool && warm->temperature > cool->temperature) std::swap(warm, cool);
    if (warm && cool && warm->temperature < cool->temperature) data.calibrations = {*warm, *cool};
    const std::vector<double> xy = dng.numbers(dng.image, TiffTag::AsShotWhiteXy);
    if (raw.color.cam_mul[0] > 0 || xy.size() != 2 || std::min(xy[0], xy[1]) <= 0 || xy[0] + xy[1] >= 1)
        return;
    const Rgb white =
        sensorWhite(data, whiteBalanceFromXyz({float(xy[0]), float(xy[1]), float(1 - xy[0] - xy[1])}));
    for (int c = 0; c < 4; ++c) raw.color.cam_mul[c] = 1 / white[c < 3 ? c : 1];
}

RawData coloursOfCamera(const libraw_data_t& raw, Warnings& warnings) {
    const Matrix3 listed = matrixOf(raw.color.rgb_cam), embedded = matrixOf(raw.color.cmatrix);
    const bool isListed = isUsable(listed) && listed != diagonal({1, 1, 1});
    const Matrix3 toSrgb = isListed ? listed : isUsable(embedded) ? embedded : toSrgbOf(kTypicalFromXyz);
    if (isListed ? hasOtherModelsMatrix(raw) : !isUsable(embedded)) {
        warnings.push_back("this system's LibRaw does not know the colours of the " +
                           std::string(raw.idata.make) + " " + raw.idata.model +
                           ", so they are approximate; a DNG made from the file would carry them");
    }
    const Rgb daylight{raw.color.pre_mul[0], raw.color.pre_mul[1], raw.color.pre_mul[2]};
    const Matrix3 toXyz = multiply(kXyzFromSrgb, multiply(toSrgb, diagonal(daylight)));
    const bool knowsDaylight = (isListed || raw.idata.dng_version != 0) && isUsable(toXyz);
    return {.primaries = {multiply(Primaries::srgb().toXyz, toSrgb)},
            .fromXyz = knowsDaylight ? inverse(toXyz) : kTypicalFromXyz};
}

RawData coloursOfSpace(const Primaries& primaries) {
    constexpr Rgb kDaylightXyz{0.9505F, 1, 1.089F};  // D65.
    const Matrix3 fromXyz = inverse(multiply(kXyzFromSrgb, primaries.conversionTo(Primaries::srgb())));
    return {.primaries = primaries, .fromXyz = fromXyz, .white = multiply(fromXyz, kDaylightXyz)};
}

}  // namespace edgewise
