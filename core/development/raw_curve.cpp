#include "core/development/raw_curve.h"

#include "core/image/rows.h"

namespace edgewise {
namespace {

/// Middle grey in linear light. The tone curve leaves it where it is.
constexpr double kMiddleGrey = 0.18;
/// The linear light that becomes white: a little above where green clips.
constexpr double kCurveWhite = 2;
/// The curve's slope in the shadows, in stops of output for each stop of input, at the default contrast.
constexpr double kCameraSlope = 1.5;

}  // namespace

RawCurve::RawCurve(const Step& development, bool isRendered, const std::function<double(double)>& before) {
    constexpr int kSpansPerRoot = 512, kGreatestRoot = 16;
    const bool isCurved = development.is("curve", "camera") && (!isRendered || development["contrast"] != 0);
    if (!isCurved && !before) return;
    // Naka and Rushton's response, l^n / (1 + k l^n), scaled to meet grey and white.
    const double n = (isRendered ? 1 : kCameraSlope) * std::exp2(development["contrast"] / 2);
    const double grey = std::pow(kMiddleGrey, n), white = isRendered ? 1 : std::pow(kCurveWhite, n);
    const double k = (kMiddleGrey - grey / white) / (grey * (1 - kMiddleGrey));
    table_.emplace(kGreatestRoot * kSpansPerRoot, kGreatestRoot, [&](double root) {
        const double light = before ? before(root * root) : root * root;
        const double raised = std::pow(light, n);
        return isCurved ? (k + 1 / white) * raised / (1 + k * (k < 0 ? std::min(raised, white) : raised))
                        : light;
    });
}

void RawCurve::applyTo(const RgbRows& rows) const {
    if (!table_) return;
    // The curve is mirrored below black, so that noise there still averages out.
    const auto curve = [&](std::span<float> lights) {
        vectorised([&] {
            RunValues roots;
            for (std::size_t x = 0; x < lights.size(); ++x) roots[x] = std::sqrt(std::abs(lights[x]));
            table_->applyTo(roots.first(lights.size()));
            for (std::size_t x = 0; x < lights.size(); ++x) lights[x] = std::copysign(roots[x], lights[x]);
        });
    };
    applyKeepingHue(curve, rows);
}

}  // namespace edgewise
