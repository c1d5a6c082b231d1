#include "core/io/transfer_curve.h"

#include <algorithm>

#include "core/image/encoding.h"

namespace edgewise {
namespace {
/// A tabulated curve is piecewise linear, with this many equal segments over the file's values.
constexpr int kSegments = 4096;
}  // namespace

TransferCurve TransferCurve::linear() {
    TransferCurve curve;
    curve.kind_ = Kind::Linear;
    return curve;
}

TransferCurve TransferCurve::sampled(const std::function<double(double)>& toLight) {
    TransferCurve curve;
    curve.kind_ = Kind::Table;
    float srgbError = 0;
    float linearError = 0;
    for (int i = 0; i <= kSegments; ++i) {
        const float value = float(i) / kSegments;
        const auto light = float(toLight(value));
        const float working = toEncoded(std::isfinite(light) ? std::clamp(light, 0.F, 1e4F) : 0);
        srgbError = std::max(srgbError, std::abs(working - value));
        linearError = std::max(linearError, std::abs(light - value));
        // A flat stretch could not be inverted, so it is given a slight slope.
        curve.knots_.push_back(i == 0 ? working
                                      : std::max(working, curve.knots_.back() * (1 + 1e-5F) + 1e-9F));
    }
    if (srgbError < 0.2F / 255) return {};
    if (linearError < 1e-4F) return linear();

    for (int i = 0; i <= kSegments; ++i) {
        const auto above =
            std::ranges::upper_bound(curve.knots_, float(i) / kSegments) - curve.knots_.begin();
        curve.firstSegment_.push_back(std::clamp(int(above) - 1, 0, kSegments - 1));
    }
    return curve;
}

double TransferCurve::lightAt(double value) const {
    auto working = float(value);
    toWorking({&working, 1});
    return toLinear(working);
}

double TransferCurve::gamma() const {
    if (kind_ != Kind::Table) return isLinear() ? 1 : 0;
    const double exponent = -std::log2(lightAt(0.5));
    for (const double value : {0.02, 0.05, 0.1, 0.25, 0.75, 1.}) {
        if (!(std::abs(toEncoded(float(lightAt(value))) - toEncoded(float(std::pow(value, exponent)))) <
              0.3 / 255))
            return 0;
    }
    return exponent;
}

void TransferCurve::toWorking(std::span<float> values) const {
    if (kind_ == Kind::Linear) toEncoded(values);
    if (kind_ != Kind::Table) return;
    for (float& value : values) {
        const float position = value * kSegments;
        const int i = int(std::clamp(position, 0.F, kSegments - 1.F));
        value = knots_[i] + (position - float(i)) * (knots_[i + 1] - knots_[i]);
    }
}

void TransferCurve::fromWorking(std::span<float> values) const {
    if (kind_ == Kind::Linear) toLinear(values);
    if (kind_ != Kind::Table) return;
    for (float& value : values) {
        int i = firstSegment_[value > 0 ? int(std::min(value, 1.F) * kSegments) : 0];
        while (i < kSegments - 1 && knots_[i + 1] <= value) ++i;
        value = (float(i) + (value - knots_[i]) / (knots_[i + 1] - knots_[i])) / kSegments;
    }
}

}  // namespace edgewise
