// In the CIE 1960 uv diagram, temperature is a place on the Planckian (black-body) locus, and tint is the
// distance from it at a right angle. The inverse finds that place by bisection.

#include "core/io/raw/white_balance.h"

namespace edgewise {
namespace {

/// Units of tint in one unit of uv distance.
constexpr double kTintsPerUv = 3000;
/// The least reading of a channel, with green at 1. The extreme tints lie outside what a sensor can see.
constexpr float kFaintestReading = 0.02F;

/// The chromaticity of a black body at `t` kelvin, in CIE 1960 uv, by the approximation of Krystek (1985).
Point blackBody(double t) {
    return {(0.860117757 + 1.54118254e-4 * t + 1.28641212e-7 * t * t) /
                (1 + 8.42420235e-4 * t + 7.08145163e-7 * t * t),
            (0.317398726 + 4.22806245e-5 * t + 4.20481691e-8 * t * t) /
                (1 - 2.89741816e-5 * t + 1.61456053e-7 * t * t)};
}

/// The locus's unit tangent, towards higher temperatures.
Point towardsBlue(double temperature) {
    const Point step = blackBody(temperature + 1) - blackBody(temperature - 1);
    return step * (1 / step.length());
}

/// The locus's unit normal, on its green side.
Point towardsGreen(double temperature) {
    const Point along = towardsBlue(temperature);
    return {along.y, -along.x};
}

double lengthAlong(Point direction, Point offset) {
    return direction.x * offset.x + direction.y * offset.y;
}

/// The sensor's matrix under a light of this temperature. A DNG's two are mixed by the inverse temperature.
Matrix3 fromXyzAt(const RawData& raw, double temperature) {
    if (!raw.calibrations) return raw.fromXyz;
    const auto& [warm, cool] = *raw.calibrations;
    const auto share = float(std::clamp(
        (1 / temperature - 1 / cool.temperature) / (1 / warm.temperature - 1 / cool.temperature), 0., 1.));
    Matrix3 mixed{};
    for (int i = 0; i < 9; ++i)
        mixed[i / 3][i % 3] = std::lerp(cool.fromXyz[i / 3][i % 3], warm.fromXyz[i / 3][i % 3], share);
    return mixed;
}

}  // namespace

Rgb sensorWhite(const RawData& raw, WhiteBalance light) {
    const auto [u, v] =
        blackBody(light.temperature) + towardsGreen(light.temperature) * (light.tint / kTintsPerUv);
    Rgb white = multiply(fromXyzAt(raw, light.temperature),
                         Rgb{float(1.5 * u / v), 1, float((2 - u / 2 - 5 * v) / v)});
    const float green = std::max(white[1], 1e-6F);
    for (float& value : white) value = std::max(value / green, kFaintestReading);
    return white;
}

WhiteBalance whiteBalanceFromSensor(const RawData& raw, Rgb sensorWhite) {
    // The matrix depends on the temperature that it is to find. A few rounds settle both.
    constexpr int kRounds = 12;
    WhiteBalance light{5000};
    for (int round = raw.calibrations ? kRounds : 1; round > 0; --round)
        light = whiteBalanceFromXyz(multiply(inverse(fromXyzAt(raw, light.temperature)), sensorWhite));
    return light;
}

Primaries primariesUnder(const RawData& raw, Rgb sensorWhite) {
    if (!raw.calibrations) return raw.primaries;
    const Matrix3 toXyz = multiply(
        inverse(fromXyzAt(raw, whiteBalanceFromSensor(raw, sensorWhite).temperature)), diagonal(sensorWhite));
    return Primaries::adapted(toXyz).value_or(raw.primaries);
}

WhiteBalance whiteBalanceFromXyz(Rgb xyz) {
    const auto [x, y, z] = xyz;
    const Point uv = Point{4. * x, 6. * y} * (1 / std::max(x + 15. * y + 3. * z, 1e-9));
    double warm = WhiteBalance::kWarmest, cool = WhiteBalance::kCoolest;
    while (cool - warm > 0.1) {
        const double middle = (warm + cool) / 2;
        (lengthAlong(towardsBlue(middle), uv - blackBody(middle)) > 0 ? warm : cool) = middle;
    }
    const double tint = kTintsPerUv * lengthAlong(towardsGreen(warm), uv - blackBody(warm));
    return {warm, std::clamp(tint, -WhiteBalance::kMostTint, WhiteBalance::kMostTint)};
}

}  // namespace edgewise
